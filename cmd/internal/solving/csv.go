package solving

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
)

// csvTable has a row for each fact and each element, so that every model gives the same columns.
func csvTable(r *runtime.Result) string {
	var table strings.Builder
	table.WriteString(CSVLine([]string{"kind", "name", "row", "column", "value"}))
	fact := func(name, value string) {
		if value != "" {
			table.WriteString(CSVLine([]string{"result", name, "", "", value}))
		}
	}
	fact("status", string(r.Status))
	fact("reason", TextCell(r.Reason))
	fact("objective", NumberCell(r.Objective))
	fact("bound", NumberCell(r.Bound))
	fact("lower_objective", NumberCell(r.LowerObjective))
	fact("lower_gap", NumberCell(r.LowerGap))
	for _, caveat := range r.Caveats {
		fact("caveat", TextCell(caveat))
	}
	fact("seconds", SecondsCell(r))
	for i, f := range followers(r) {
		table.WriteString(CSVLine([]string{"follower_objective", TextCell(f.Name), strconv.Itoa(i + 1), "", NumberCell(f.Objective)}))
		table.WriteString(CSVLine([]string{"follower_gap", TextCell(f.Name), strconv.Itoa(i + 1), "", NumberCell(f.Gap)}))
	}
	writeValues(&table, "variable", r.Variables)
	writeValues(&table, "dual", r.Multipliers)
	return table.String()
}

func writeValues(table *strings.Builder, kind string, values []runtime.Value) {
	for _, v := range values {
		for i, element := range v.Elements {
			var row, column string
			if v.Columns > 0 {
				row, column = strconv.Itoa(i/v.Columns+1), strconv.Itoa(i%v.Columns+1)
			} else if v.Vector {
				row = strconv.Itoa(i + 1)
			}
			table.WriteString(CSVLine([]string{kind, TextCell(v.Name), row, column, NumberCell(element)}))
		}
	}
}

// NumberCell is in full precision, and empty if the value is not known.
func NumberCell(value float64) string {
	switch {
	case !Number(value).Known():
		return ""
	case value == 0:
		return "0" // never -0
	case isWhole(value):
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// isWhole holds for the whole numbers that floating point can count to.
func isWhole(value float64) bool { return value == math.Trunc(value) && math.Abs(value) <= 1<<53 }

// SecondsCell is how long a run took.
func SecondsCell(r *runtime.Result) string {
	return strconv.FormatFloat(r.Elapsed.Seconds(), 'f', 4, 64)
}

// TextCell keeps text on one line, and a spreadsheet from taking it for a formula.
func TextCell(text string) string {
	text = strings.TrimSpace(typeset.Printable(text))
	if strings.IndexAny(text, "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// CSVLine quotes cells where needed, and ends the line.
func CSVLine(cells []string) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{cells}) // a Builder takes every write
	return line.String()
}
