package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// missing holds what programs write in place of a number.
var missing = strings.Fields("- -- ? na n/a nan null none inf -inf +inf infinity -infinity ∞ -∞ #n/a #div/0! #value! #ref! #num! #name? #null!")

// looksLikeData reports whether a cell is a number, or was meant as one.
// Such a cell is never skipped as a header or a title.
func (t *Table) looksLikeData(cell string) bool {
	return t.readNumber(cell).isNumber || slices.Contains(missing, strings.ToLower(cell)) ||
		strings.ContainsFunc(cell, unicode.IsDigit) && !strings.ContainsFunc(cell, unicode.IsLetter)
}

func (t *Table) hasData(r row) bool { return slices.ContainsFunc(r.cells, t.looksLikeData) }

// findHeader returns the index of the row that heads the table, or that starts
// it if there is no header. Titles and notes above it fill fewer columns than
// the table does, or stand apart from it.
func (t *Table) findHeader() int {
	t.joinDecimalCommas()
	sample := t.rows[:min(len(t.rows), sampleRows)]
	if header, found := t.afterComments(sample); found && len(sample[header].cells) == 1 {
		return header
	}
	spans := spanning(sample)
	first := max(0, slices.IndexFunc(sample, spans))
	if t.hasData(sample[first]) && first > 0 && filled(sample[first-1]) > 1 && !t.hasData(sample[first-1]) && !apart(sample, first) {
		return first - 1 // a header that leaves a column unnamed
	}
	data := slices.IndexFunc(sample, func(r row) bool { return spans(r) && t.hasData(r) })
	if above := data - 1; above > first && apart(sample, above) && spans(sample[above]) {
		return above
	}
	return first
}

// afterComments returns the row that heads a single column of numbers, below
// comment lines. Those are as wide as such a table, so their width cannot tell.
func (t *Table) afterComments(sample []row) (header int, found bool) {
	header = slices.IndexFunc(sample, func(r row) bool { return filled(r) != 1 || !strings.HasPrefix(r.at(0), "#") })
	if header < 1 || header+1 == len(sample) || t.hasData(sample[header]) {
		return 0, false
	}
	return header, !slices.ContainsFunc(sample[header+1:], func(r row) bool { return !t.hasData(r) })
}

// DoubtHeader returns an error if the header has a number in it, and so may be
// a row of data. It is for callers that take columns by place, and never name one.
func (t *Table) DoubtHeader() error {
	if i := slices.IndexFunc(t.header.cells, func(cell string) bool { return t.readNumber(cell).isNumber }); i >= 0 {
		return t.errorAt(t.header.line, "the header has the number %s, so it may be a row of data", quote(t.header.cells[i]))
	}
	return nil
}

// apart reports whether an empty row stands above rows[i].
func apart(rows []row, i int) bool { return rows[i].line > rows[i-1].line+1 }

func filled(r row) (count int) {
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// spanning returns a test of whether a row fills the columns that most of the
// later rows fill. The corner above a column of row names may be empty.
func spanning(sample []row) func(row) bool {
	later := sample[len(sample)/2:]
	var counts, usual []int
	for _, r := range later {
		counts = append(counts, make([]int, max(0, len(r.cells)-len(counts)))...)
		for place, cell := range r.cells {
			if cell != "" {
				counts[place]++
			}
		}
	}
	for place, count := range counts {
		if 2*count > len(later) {
			usual = append(usual, place)
		}
	}
	if len(usual) > 1 {
		usual = usual[1:]
	}
	return func(r row) bool {
		return !slices.ContainsFunc(usual, func(place int) bool { return r.at(place) == "" })
	}
}

// joinDecimalCommas mends one column of numbers such as 2,5 under a header,
// which a spreadsheet saves with no separator to show that the comma is none.
func (t *Table) joinDecimalCommas() {
	start := slices.IndexFunc(t.rows, t.hasData)
	if t.separator != ',' || start < 1 || len(t.rows[start-1].cells) != 1 || apart(t.rows, start) {
		return
	}
	for _, r := range t.rows[start:] {
		if len(r.cells) > 2 || !t.readNumber(strings.Join(r.cells, ",")).isNumber {
			return
		}
	}
	t.separator = noSeparator
	for i, r := range t.rows {
		t.rows[i].cells = []string{strings.Join(r.cells, ",")}
	}
}

// takeHeader makes rows[i] the header, and drops what is above it.
func (t *Table) takeHeader(i int) error {
	t.header, t.rows = t.rows[i], t.rows[i+1:]
	if len(t.rows) == 0 {
		return t.errorAt(t.header.line, "there is a header and no row of data")
	}
	for _, r := range t.rows {
		if width := len(t.header.cells); len(r.cells) > width && filled(row{cells: r.cells[width:]}) > 0 {
			return t.errorAt(r.line, "there are %d cells, and the header in row %d has %d; quote a cell that has the separator in it", len(r.cells), t.header.line, width)
		}
		if slices.Equal(r.cells, t.header.cells) && !t.hasData(r) {
			return t.errorAt(r.line, "the header is repeated; delete this row")
		}
	}
	t.findColumns()
	return t.refuseTotals()
}

func (t *Table) takeOptionalHeader() error {
	last := t.rows[len(t.rows)-1]
	pairs := !slices.ContainsFunc(t.rows[1:], func(r row) bool { return len(r.cells) != 2 })
	i := t.findHeader()
	if pairs && t.separator == noSeparator && len(t.rows) > 1 {
		return t.errorAt(last.line, "%s is ambiguous: give the header two names if these are two columns, or write decimal points if they are one", quote(strings.Join(last.cells, ",")))
	}
	if !t.hasData(t.rows[i]) {
		// Names may take several rows, as with groups above them or units below.
		for i+2 < len(t.rows) && len(t.rows[i].cells) > 1 && !t.hasData(t.rows[i+1]) && !hasDigit(t.rows[i+1]) {
			i++
		}
		return t.takeHeader(i)
	}
	t.rows = t.rows[slices.IndexFunc(t.rows, t.hasData):]
	t.findColumns()
	return nil
}

func hasDigit(r row) bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return strings.ContainsAny(cell, digits) })
}

func (t *Table) findColumns() {
	var used []bool
	for _, r := range append([]row{t.header}, t.rows...) {
		used = append(used, make([]bool, max(0, len(r.cells)-len(used)))...)
		for place, cell := range r.cells {
			used[place] = used[place] || cell != ""
		}
	}
	for place := range used {
		if used[place] {
			t.columns = append(t.columns, place)
		}
	}
}

// refuseTotals keeps a last row that sums the others from being taken for data.
func (t *Table) refuseTotals() error {
	last := t.rows[len(t.rows)-1]
	label := slices.IndexFunc(last.cells, func(cell string) bool {
		return slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.TrimSuffix(strings.ToLower(cell), ":"))
	})
	if label < 0 || len(t.rows) < 3 {
		return nil
	}
	for place, cell := range last.cells {
		total := t.readNumber(cell)
		if !total.isNumber {
			continue
		}
		var sum poly.Rat
		for _, r := range t.rows[:len(t.rows)-1] {
			sum = sum.Add(t.readNumber(r.at(place)).value)
		}
		if sum.Equal(total.value) {
			return fmt.Errorf("%s: row %d, column %d: %s sums the rows above it; delete the row, or rename it if it is data", t.file, last.line, label+1, quote(last.cells[label]))
		}
	}
	return nil
}
