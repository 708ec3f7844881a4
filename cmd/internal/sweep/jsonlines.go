package sweep

import (
	"encoding/json"
	"math"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime"
)

// jsonLines writes the record of solve --json, with the point's number and parameters.
type jsonLines struct{ *grid }

func (jsonLines) header() string { return "" }

func (t jsonLines) line(s solved) (string, error) {
	var parameters solving.Values
	for i, axis := range t.axes {
		parameters = append(parameters, runtime.Value{Name: axis.name, Elements: []float64{s.values[i].Float()}})
	}
	line, err := json.Marshal(struct {
		Point      int            `json:"point"`
		Parameters solving.Values `json:"parameters"`
		solving.Record
	}{s.point + 1, parameters, solving.NewRecord(s.result, false)})
	return string(line) + "\n", err
}

func (t jsonLines) read(line string) (row, error) {
	record := struct {
		Point      int
		Parameters map[string]float64
		Status     runtime.Status
		Reason     string
		Objective  float64
		Variables  map[string]json.RawMessage
	}{Objective: math.NaN()}
	if err := json.Unmarshal([]byte(line), &record); err != nil || record.Status == "" || len(record.Parameters) != len(t.axes) {
		return row{}, errNotARow
	}
	r := row{sample: sample{record.Point - 1, record.Objective, record.Status}, line: line, reason: record.Reason, variables: t.variables()}
	for _, axis := range t.axes {
		value, found := record.Parameters[axis.name]
		if !found {
			return row{}, errNotARow
		}
		r.parameters = append(r.parameters, value)
	}
	for i, v := range r.variables {
		for text := range strings.FieldsFuncSeq(string(record.Variables[v.Name]), func(c rune) bool { return strings.ContainsRune("[], ", c) }) {
			r.variables[i].Elements = append(r.variables[i].Elements, readNumber(text))
		}
	}
	return r, nil
}
