package sweep

import (
	"encoding/csv"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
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
	return csvLine(slices.Concat(firstColumns, parameters, resultColumns, values, lastColumns))
}

// title keeps an author's name apart from the fixed columns.
func title(name string) string {
	if slices.Contains(slices.Concat(firstColumns, resultColumns, lastColumns), name) {
		return "model." + name
	}
	return inert(name)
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
	return number(values[i].Elements[c.element])
}

func (t csvTable) line(r row) (string, error) {
	cells, result := []string{strconv.Itoa(r.point + 1)}, r.result
	for _, value := range r.values {
		cells = append(cells, number(value.Float()))
	}
	cells = append(cells, string(result.Status), number(result.Objective), number(result.Bound), number(result.LowerObjective), number(result.LowerGap))
	for _, c := range t.valueColumns() {
		cells = append(cells, c.cell(result))
	}
	return csvLine(append(cells, strconv.FormatFloat(result.Elapsed.Seconds(), 'f', 4, 64), inert(result.Reason))), nil
}

// number is in full precision, and empty if it is not known.
func number(value float64) string {
	switch {
	case !solving.Number(value).Known():
		return ""
	case value == 0:
		return "0" // never -0
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// inert keeps text on one line, and a spreadsheet from taking it for a formula.
func inert(text string) string {
	text = strings.TrimSpace(typeset.Printable(text))
	if strings.IndexAny(text, "=+-@") == 0 {
		return "'" + text
	}
	return text
}

func csvLine(cells []string) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{cells}) // a Builder takes every write
	return line.String()
}
