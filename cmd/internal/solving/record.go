package solving

import "github.com/blv-lang/blv/runtime"

// Record is a result as JSON. Its keys are a promise to scripts: add, never rename.
type Record struct {
	Status         runtime.Status   `json:"status"`
	Reason         string           `json:"reason,omitempty"`
	Objective      Number           `json:"objective"`
	Bound          Number           `json:"bound"`
	Variables      Values           `json:"variables"`
	Exact          bool             `json:"exact"`
	Fractions      Fractions        `json:"fractions,omitempty"`
	LowerObjective Number           `json:"lower_objective"`
	LowerGap       Number           `json:"lower_gap"`
	Followers      []FollowerRecord `json:"followers,omitempty"`
	Multipliers    Values           `json:"multipliers"`
	Alternatives   []Values         `json:"alternatives,omitempty"`
	Caveats        []string         `json:"caveats"`
	Loops          []LoopRecord     `json:"loops"`
	Pieces         []PieceRecord    `json:"pieces,omitempty"`
	Seconds        float64          `json:"seconds"`
}

// FollowerRecord is a runtime.FollowerResult.
type FollowerRecord struct {
	Name      string `json:"name"`
	Objective Number `json:"objective"`
	Gap       Number `json:"gap"`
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
	Relaxed  Number `json:"relaxed"`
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
	if record.Exact = r.Exact; r.Exact {
		record.Fractions = r.Variables
	}
	for _, f := range followers(r) {
		record.Followers = append(record.Followers, FollowerRecord{f.Name, Number(f.Objective), Number(f.Gap)})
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

// followers leaves out a sole follower with no name, of which the rest of a result says all.
func followers(r *runtime.Result) []runtime.FollowerResult {
	if len(r.Followers) == 1 && r.Followers[0].Name == "" {
		return nil
	}
	return r.Followers
}

// NewLoopRecord returns a loop's record.
func NewLoopRecord(loop runtime.Loop) LoopRecord {
	return LoopRecord{Number(loop.Bound), Number(loop.LowerGap), loop.Order, loop.Part + 1}
}

func newPieceRecord(p runtime.Piece) PieceRecord {
	record := PieceRecord{Part: p.Part + 1, ID: p.ID, Decision: p.Decision, Bound: Number(p.Bound), Relaxed: Number(p.Relaxed), Order: p.Order, Outcome: p.Outcome}
	if p.Parent >= 0 {
		record.Parent = &p.Parent
	}
	return record
}
