package sweep

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// table is an output format.
type table interface {
	header() string
	line(row) (string, error)
}

// jsonLines writes the record of solve --json, with the point's number and parameters.
type jsonLines struct{ *grid }

func (jsonLines) header() string { return "" }

func (t jsonLines) line(r row) (string, error) {
	var parameters solving.Values
	for i, axis := range t.axes {
		parameters = append(parameters, runtime.Value{Name: axis.name, Elements: []float64{r.values[i].Float()}})
	}
	line, err := json.Marshal(struct {
		Point      int            `json:"point"`
		Parameters solving.Values `json:"parameters"`
		solving.Record
	}{r.point + 1, parameters, solving.NewRecord(r.result, false)})
	return string(line) + "\n", err
}

// csvTable has columns that the model alone decides, so that all shards agree.
type csvTable struct{ *grid }

var (
	firstColumns  = []string{"point"}
	resultColumns = []string{"status", "objective", "bound", "lower_objective", "lower_gap"}
	lastColumns   = []string{"seconds", "reason"}
)

func (t csvTable) header() string {
	var parameters, values []string
	for _, axis := range t.axes {
		parameters = append(parameters, title(axis.name))
	}
	for _, c := range t.valueColumns() {
		values = append(values, title(c.title))
	}
	return solving.CSVLine(slices.Concat(firstColumns, parameters, resultColumns, values, lastColumns))
}

// title keeps an author's name apart from the fixed columns.
func title(name string) string {
	if slices.Contains(slices.Concat(firstColumns, resultColumns, lastColumns), name) {
		return "model." + name
	}
	return solving.TextCell(name)
}

// column is an element of a variable, or of a labelled constraint's multiplier.
type column struct {
	title, name string
	element     int
	multiplier  bool
}

func (t csvTable) valueColumns() []column {
	var columns []column
	for _, symbol := range t.model.Symbols {
		for i, v := range t.model.Variables[symbol.First : symbol.First+symbol.Len] {
			if v.Role != bytecode.Dual {
				columns = append(columns, column{v.Name, symbol.Name, i, false})
			}
		}
	}
	for _, c := range t.model.Lower.Constraints {
		if c.Label != "" {
			columns = append(columns, column{"dual(" + solving.Label(c) + ")", c.Label, max(0, c.Element-1), true})
		}
	}
	return columns
}

func (c column) cell(result *runtime.Result) string {
	values := result.Variables
	if c.multiplier {
		values = result.Multipliers
	}
	i := slices.IndexFunc(values, func(v runtime.Value) bool { return v.Name == c.name })
	if i < 0 || c.element >= len(values[i].Elements) {
		return ""
	}
	return solving.NumberCell(values[i].Elements[c.element])
}

func (t csvTable) line(r row) (string, error) {
	cells, result := []string{strconv.Itoa(r.point + 1)}, r.result
	for _, value := range r.values {
		cells = append(cells, solving.NumberCell(value.Float()))
	}
	cells = append(cells, string(result.Status), solving.NumberCell(result.Objective), solving.NumberCell(result.Bound), solving.NumberCell(result.LowerObjective), solving.NumberCell(result.LowerGap))
	for _, c := range t.valueColumns() {
		cells = append(cells, c.cell(result))
	}
	return solving.CSVLine(append(cells, strconv.FormatFloat(result.Elapsed.Seconds(), 'f', 4, 64), solving.TextCell(result.Reason))), nil
}
