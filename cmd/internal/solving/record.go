package solving

import (
	"bytes"
	"encoding/json"
	"math"

	"github.com/blv-lang/blv/runtime"
)

// Record is a result as JSON. Its keys are a promise to scripts: add, never rename.
type Record struct {
	Status         runtime.Status `json:"status"`
	Reason         string         `json:"reason,omitempty"`
	Objective      Number         `json:"objective"`
	Bound          Number         `json:"bound"`
	Variables      Values         `json:"variables"`
	LowerObjective Number         `json:"lower_objective"`
	LowerGap       Number         `json:"lower_gap"`
	Multipliers    Values         `json:"multipliers"`
	Alternatives   []Values       `json:"alternatives,omitempty"`
	Caveats        []string       `json:"caveats"`
	Loops          []LoopRecord   `json:"loops"`
	Pieces         []PieceRecord  `json:"pieces,omitempty"`
	Seconds        float64        `json:"seconds"`
}

// LoopRecord is a runtime.Loop in brief. Parts count from 1.
type LoopRecord struct {
	Bound    Number `json:"bound"`
	LowerGap Number `json:"lower_gap"`
	Order    int    `json:"order"`
	Part     int    `json:"part"`
}

// PieceRecord is a runtime.Piece. The root has no parent.
type PieceRecord struct {
	Part     int    `json:"part"`
	ID       int    `json:"id"`
	Parent   *int   `json:"parent"`
	Decision string `json:"decision"`
	Bound    Number `json:"bound"`
	Order    int    `json:"order"`
	Outcome  string `json:"outcome"`
}

// NewRecord returns a result's record, with or without the pieces of the search.
func NewRecord(r *runtime.Result, withPieces bool) Record {
	record := Record{
		Status: r.Status, Reason: r.Reason, Objective: Number(r.Objective), Bound: Number(r.Bound),
		LowerObjective: Number(r.LowerObjective), LowerGap: Number(r.LowerGap),
		Caveats: append([]string{}, r.Caveats...), Loops: []LoopRecord{}, Seconds: r.Elapsed.Seconds(),
	}
	if len(r.Variables) > 0 {
		record.Variables, record.Multipliers = r.Variables, append(Values{}, r.Multipliers...)
	}
	for _, point := range r.Alternatives {
		record.Alternatives = append(record.Alternatives, point)
	}
	for _, loop := range r.Loops {
		record.Loops = append(record.Loops, NewLoopRecord(loop))
	}
	if withPieces {
		for _, piece := range r.Pieces {
			record.Pieces = append(record.Pieces, newPieceRecord(piece))
		}
	}
	return record
}

// NewLoopRecord returns a loop's record.
func NewLoopRecord(loop runtime.Loop) LoopRecord {
	return LoopRecord{Number(loop.Bound), Number(loop.LowerGap), loop.Order, loop.Part + 1}
}

func newPieceRecord(p runtime.Piece) PieceRecord {
	record := PieceRecord{Part: p.Part + 1, ID: p.ID, Decision: p.Decision, Bound: Number(p.Bound), Order: p.Order, Outcome: p.Outcome}
	if p.Parent >= 0 {
		record.Parent = &p.Parent
	}
	return record
}

// Number is written in full precision, or as null if it is not known or not finite.
type Number float64

// Known reports whether n is finite.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON writes the number.
func (n Number) MarshalJSON() ([]byte, error) {
	switch {
	case !n.Known():
		return []byte("null"), nil
	case n == 0:
		return []byte("0"), nil // never -0
	}
	return json.Marshal(float64(n))
}

// Values are written as an object in their own order, and as null if nil.
type Values []runtime.Value

// MarshalJSON writes a scalar as a number, and a vector as an array.
func (values Values) MarshalJSON() ([]byte, error) {
	if values == nil {
		return []byte("null"), nil
	}
	members := make([][]byte, len(values))
	for i, v := range values {
		numbers := make([]Number, len(v.Elements))
		for j, e := range v.Elements {
			numbers[j] = Number(e)
		}
		name, err := json.Marshal(v.Name)
		if err != nil {
			return nil, err
		}
		value, err := json.Marshal(numbers)
		if err != nil {
			return nil, err
		}
		if !v.Vector && len(numbers) == 1 {
			value = bytes.Trim(value, "[]")
		}
		members[i] = append(append(name, ':'), value...)
	}
	return append(append([]byte{'{'}, bytes.Join(members, []byte{','})...), '}'), nil
}
