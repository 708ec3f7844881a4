// Package table reads CSV files as people save them, with exact numbers.
//
// A file passes through four steps: its bytes become text (decode.go), the text
// becomes rows (split.go), the header is told from titles and data (header.go),
// and cells become numbers (number.go). The last step waits until a column is
// asked for, so that a column of notes or dates never stands in the way.
//
// Where a file can be read in two ways that give different numbers, the result
// is an error that names the file, row and column. Rows are numbered by their
// line in the file, as a spreadsheet shows them.
package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Limits on a file. A spreadsheet holds about a million rows.
const (
	MaxBytes = 128 << 20
	MaxRows  = 2_000_000
	MaxCells = 10_000_000
)

// Table is a file's rows of data under their headers.
type Table struct {
	file      string
	separator rune
	header    row // without cells if the file has none
	rows      []row
	columns   []int // the places in a row that hold anything
	// provedInFile returns the decimal marks that any cell proves. It looks only once.
	provedInFile func() marks
}

// Read reads the contents of a file that has a header. The name is for errors.
func Read(name string, data []byte) (*Table, error) {
	t, err := parse(name, data)
	if err != nil {
		return nil, err
	}
	return t, t.takeHeader(t.findHeader())
}

// ReadMatrix reads a file of numbers, by rows. A header is skipped.
func ReadMatrix(name string, data []byte) ([][]poly.Rat, error) {
	t, err := parse(name, data)
	if err == nil {
		err = t.takeOptionalHeader()
	}
	if err != nil {
		return nil, err
	}
	if len(t.rows)*len(t.columns) > MaxCells {
		return nil, errTooManyCells(name)
	}
	matrix := make([][]poly.Rat, len(t.rows))
	for i := range matrix {
		matrix[i] = make([]poly.Rat, len(t.columns))
	}
	for j, place := range t.columns {
		cells, err := t.cells(place)
		if err != nil {
			return nil, err
		}
		for i, cell := range cells {
			if matrix[i][j], err = cell.Number(); err != nil {
				return nil, err
			}
		}
	}
	return matrix, nil
}

// Len returns the number of rows of data, which is at least 1.
func (t *Table) Len() int { return len(t.rows) }

// Headers returns the columns' names as they are written. A column that has
// cells and no name has the name "".
func (t *Table) Headers() []string {
	names := make([]string, len(t.columns))
	for j, place := range t.columns {
		names[j] = t.header.at(place)
	}
	return names
}

// Column returns the cells under a header. Letter case does not matter, and an
// underscore matches a space, unless that is all that tells two columns apart.
func (t *Table) Column(name string) ([]Cell, error) {
	switch places := t.find(name); len(places) {
	case 0:
		return nil, t.errorAt(t.header.line, "there is no column %s; the header has %s", quote(name), list(t.Headers()))
	case 1:
		return t.cells(places[0])
	default:
		return nil, t.errorAt(t.header.line, "columns %d and %d are both named %s; rename one", places[0]+1, places[1]+1, quote(name))
	}
}

// Has reports whether a header matches the name, as in [Table.Column].
func (t *Table) Has(name string) bool { return len(t.find(name)) > 0 }

func (t *Table) find(name string) []int {
	var exact, loose []int
	joined := func(text string) string { return strings.Join(strings.Fields(text), "_") }
	for _, place := range t.columns {
		if header := t.header.at(place); header == name {
			exact = append(exact, place)
		} else if strings.EqualFold(joined(header), joined(name)) {
			loose = append(loose, place)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}

// ColumnAt returns the cells under Headers()[j].
func (t *Table) ColumnAt(j int) ([]Cell, error) { return t.cells(t.columns[j]) }

func (t *Table) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: row %d: %s", t.file, line, fmt.Sprintf(format, args...))
}

func errTooManyCells(file string) error {
	return fmt.Errorf("%s: the table has more than the limit of %d cells", file, MaxCells)
}

// quote shows a user's text in a message, cut short if it is long.
func quote(text string) string {
	const longest = 40
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}

func list(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
