package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// noSeparator is that of a file with one column. People do not write this character.
const noSeparator = '\x1f'

// sampleRows is how many rows decide the separator and the header.
const sampleRows = 200

// row is a line that has something in it.
type row struct {
	line  int
	cells []string
}

func (r row) at(place int) string {
	if place < len(r.cells) {
		return r.cells[place]
	}
	return ""
}

// parse returns a table that has all the file's rows as its data.
func parse(file string, data []byte) (*Table, error) {
	text, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	// Checked before splitting, since one row can hold them all.
	if max(strings.Count(text, ","), strings.Count(text, ";"), strings.Count(text, "\t")) > 2*MaxCells {
		return nil, errTooManyCells(file)
	}
	t := &Table{file: file}
	t.provedInFile = sync.OnceValue(t.survey)
	if first, _, _ := strings.Cut(text, "\n"); len(first) == len("sep=;") && strings.EqualFold(first[:4], "sep=") && strings.ContainsAny(first[4:], ",;\t|") {
		t.separator, text = rune(first[4]), text[len(first):] // Excel's own hint
	} else {
		t.separator = findSeparator(text)
	}
	if err := t.split(text); err != nil {
		return nil, err
	}
	if len(t.rows) == 0 {
		return nil, fmt.Errorf("%s: the file is empty", file)
	}
	return t, nil
}

func newReader(text string, separator rune, lazy bool) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, lazy, separator != '\t'
	return r
}

// findSeparator takes the one that gives the most rows the same number of
// cells. The comma loses a tie, since it may be a decimal mark.
func findSeparator(text string) rune {
	best, most := noSeparator, 0
	for _, separator := range "\t;,|" {
		r := newReader(text, separator, true)
		rowsOfWidth := map[int]int{}
		agreeing, divided := 0, 0
		for range sampleRows {
			cells, err := r.Read()
			if err != nil {
				break
			}
			if len(cells) > 1 {
				divided++
				rowsOfWidth[len(cells)]++
				agreeing = max(agreeing, rowsOfWidth[len(cells)])
			}
		}
		if agreeing+divided > most {
			best, most = separator, agreeing+divided
		}
	}
	return best
}

// split reads strictly if it can. Otherwise it allows spaces after a closing
// quote, and then a quote inside a cell, as in 5" pipe.
func (t *Table) split(text string) error {
	err := t.readRows(newReader(text, t.separator, false))
	if errors.Is(err, csv.ErrQuote) {
		padded := regexp.MustCompile(`" +(` + regexp.QuoteMeta(string(t.separator)) + `|\n|$)`)
		text = padded.ReplaceAllString(text, `"$1`)
		err = t.readRows(newReader(text, t.separator, false))
	}
	if errors.Is(err, csv.ErrBareQuote) {
		err = t.readRows(newReader(text, t.separator, true))
	}
	if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
		return t.errorAt(syntax.StartLine, `a quoted cell is not closed, or has text after its closing quote; write a quote inside it as ""`)
	}
	return err
}

func (t *Table) readRows(r *csv.Reader) error {
	t.rows = nil
	for count := 0; ; {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line, _ := r.FieldPos(0)
		for i, cell := range cells {
			// A lax reader lets an open quote swallow the rows below it.
			if r.LazyQuotes && strings.Contains(cell, "\n") {
				return &csv.ParseError{StartLine: line, Err: csv.ErrQuote}
			}
			cells[i] = clean(cell)
		}
		if !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) || strings.HasPrefix(cells[0], "```") {
			continue
		}
		t.rows = append(t.rows, row{line, cells})
		if count += len(cells); count > MaxCells {
			return errTooManyCells(t.file)
		}
		if len(t.rows) > MaxRows {
			return fmt.Errorf("%s: the table has more than the limit of %d rows", t.file, MaxRows)
		}
	}
}
