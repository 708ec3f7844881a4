package sweep

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// csvTable has columns that the model alone decides, so that all shards agree.
type csvTable struct {
	*grid
	columns []column
}

// column is an element of a variable, or of a labelled constraint's multiplier.
type column struct {
	title, name string
	element     int
	symbol      int // an index into the model's symbols, or multiplier
}

const multiplier = -1

var (
	firstColumns  = []string{"point"}
	resultColumns = []string{"status", "objective", "bound", "lower_objective", "lower_gap"}
	lastColumns   = []string{"seconds", "reason"}
)

func newCSVTable(g *grid) csvTable {
	t := csvTable{grid: g}
	for s, symbol := range g.model.Symbols {
		for i, v := range g.model.Variables[symbol.First : symbol.First+symbol.Len] {
			if v.Role != bytecode.Dual {
				t.columns = append(t.columns, column{v.Name, symbol.Name, i, s})
			}
		}
	}
	for _, c := range g.model.Lower.Constraints {
		if c.Label != "" {
			t.columns = append(t.columns, column{"dual(" + solving.Label(c) + ")", c.Label, max(0, c.Element-1), multiplier})
		}
	}
	return t
}

func (t csvTable) header() string {
	var parameters, values []string
	for _, axis := range t.axes {
		parameters = append(parameters, title(axis.name))
	}
	for _, c := range t.columns {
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

func byName(values []runtime.Value) map[string][]float64 {
	elements := make(map[string][]float64, len(values))
	for _, v := range values {
		elements[v.Name] = v.Elements
	}
	return elements
}

func (t csvTable) line(s solved) (string, error) {
	cells, result := []string{strconv.Itoa(s.point + 1)}, s.result
	for _, value := range s.values {
		cells = append(cells, solving.NumberCell(value.Float()))
	}
	cells = append(cells, string(result.Status))
	for _, value := range []float64{result.Objective, result.Bound, result.LowerObjective, result.LowerGap} {
		cells = append(cells, solving.NumberCell(value))
	}
	variables, multipliers := byName(result.Variables), byName(result.Multipliers)
	for _, c := range t.columns {
		elements, cell := variables[c.name], ""
		if c.symbol == multiplier {
			elements = multipliers[c.name]
		}
		if c.element < len(elements) {
			cell = solving.NumberCell(elements[c.element])
		}
		cells = append(cells, cell)
	}
	return solving.CSVLine(append(cells, solving.SecondsCell(result), solving.TextCell(result.Reason))), nil
}

func (t csvTable) read(line string) (row, error) {
	resultAt := len(firstColumns) + len(t.axes)
	valuesAt := resultAt + len(resultColumns)
	cells, err := csv.NewReader(strings.NewReader(line)).Read()
	if err != nil || len(cells) != valuesAt+len(t.columns)+len(lastColumns) {
		return row{}, errNotARow
	}
	number, err := strconv.Atoi(cells[0])
	if err != nil {
		return row{}, errNotARow
	}
	r := row{line: line, reason: cells[len(cells)-1], variables: t.variables()}
	r.sample = sample{number - 1, readNumber(cells[resultAt+1]), runtime.Status(cells[resultAt])}
	for _, cell := range cells[len(firstColumns):resultAt] {
		r.parameters = append(r.parameters, readNumber(cell))
	}
	for i, c := range t.columns {
		if c.symbol != multiplier {
			r.variables[c.symbol].Elements = append(r.variables[c.symbol].Elements, readNumber(cells[valuesAt+i]))
		}
	}
	return r, nil
}

// readNumber is NaN for a value that is not known.
func readNumber(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}
