package table

import (
	"fmt"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Cell is a number or a text, which may be empty. It remembers where it stood.
type Cell struct {
	table      *Table
	row, place int32
	number     poly.Rat
	isNumber   bool
}

// Text returns the cell as it is written, without the spaces around it.
func (c Cell) Text() string { return c.table.rows[c.row].at(int(c.place)) }

// IsNumber reports whether the cell is a number.
func (c Cell) IsNumber() bool { return c.isNumber }

// Number returns the cell's exact value, or an error that says where the cell
// is and why it is no number.
func (c Cell) Number() (poly.Rat, error) {
	text := c.Text()
	switch {
	case c.isNumber:
		return c.number, nil
	case text == "":
		return poly.Rat{}, fmt.Errorf("%s: the cell is empty, and a number is needed", c.Place())
	}
	return poly.Rat{}, fmt.Errorf("%s: %s is not a number%s", c.Place(), quote(text), advice(text))
}

// Place says where the cell is: `roads.csv: row 3, column 2 ("cost")`.
func (c Cell) Place() string {
	place := fmt.Sprintf("%s: row %d, column %d", c.table.file, c.table.rows[c.row].line, c.place+1)
	if name := c.table.header.at(int(c.place)); name != "" {
		place += " (" + quote(name) + ")"
	}
	return place
}

func advice(text string) string {
	switch {
	case !strings.ContainsAny(text, digits) || text[0] == '#':
		return ""
	case strings.HasSuffix(text, "%"):
		return "; write a percentage as a plain number, such as 0.05 for 5%"
	case strings.HasPrefix(text, "(") || strings.HasSuffix(text, "-"):
		return "; write a minus sign before a negative number"
	case strings.Trim(text, digits+"+-.eE ") == "" && strings.Contains(text, " "):
		return "; separate cells with commas, semicolons or tabs"
	case strings.Trim(text, digits+"+-.eE") == "" && (len(text) > maxNumberText || strings.ContainsAny(text, "eE")):
		return fmt.Sprintf(" within the limits of %d characters and an exponent of %d", maxNumberText, maxExponent)
	}
	return "; write it with no unit or currency, as in 1234.5"
}

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

// cells reads a column. A number such as 1,234 takes the decimal mark that the
// rest of its column proves, or else the rest of the file.
func (t *Table) cells(place int) ([]Cell, error) {
	cells := make([]Cell, len(t.rows))
	var proved marks
	var doubtful []int
	for i, row := range t.rows {
		found := t.readNumber(row.at(place))
		cells[i] = Cell{t, int32(i), int32(place), found.value, found.isNumber}
		proved |= found.proves
		if found.doubtful {
			doubtful = append(doubtful, i)
		}
	}
	for _, i := range doubtful {
		text := cells[i].Text()
		switch t.markFor(text, proved) {
		case point:
		case comma:
			cells[i].number, _ = readDecimal(plain(text), ',', '.')
		default:
			whole := strings.NewReplacer(",", "", ".", "").Replace(text)
			return nil, fmt.Errorf("%s: %s is ambiguous: write %s if it has thousands, or %s0 if it has decimals", cells[i].Place(), quote(text), whole, text)
		}
	}
	return cells, nil
}

func (t *Table) markFor(text string, inColumn marks) marks {
	if inColumn != 0 {
		return inColumn
	}
	// The countries that put points between thousands put semicolons between cells.
	usual := t.separator != ';' && strings.Contains(text, ".")
	switch inFile := t.provedInFile(); {
	case usual && inFile&comma == 0:
		return point
	case usual && t.separator == ',':
		return point | comma // a cell such as "1,2" may be a list, and proves too little
	default:
		return inFile
	}
}

func (t *Table) survey() (proved marks) {
	for _, row := range t.rows {
		for _, cell := range row.cells {
			if strings.ContainsAny(cell, ".,") {
				proved |= t.readNumber(cell).proves
			}
		}
	}
	return proved
}
