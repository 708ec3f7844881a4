package bytecode

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	csv "github.com/blv-lang/blv/runtime/bytecode/table"
)

// ValueFromCSV returns a parameter's value, as [Model.Bind] takes it, from the
// contents of a CSV file. The file's name is for errors.
//
// A matrix is the whole file. A vector is the named column; with no name, it is
// the column headed by the parameter's name, or the only column or row of numbers.
func (m *Model) ValueFromCSV(parameter, file string, data []byte, column string) (string, error) {
	p, err := m.target(parameter)
	if err != nil {
		return "", err
	}
	rows, err := p.readCSV(file, data, column)
	if err != nil {
		return "", fmt.Errorf("parameter %s: %w", parameter, err)
	}
	elements, height, width := slices.Concat(rows...), len(rows), len(rows[0])
	fits := len(elements) == max(1, len(p.Default)) && min(height, width) == 1
	if len(p.Shape) == 2 {
		fits = slices.Equal(p.Shape, []int{height, width})
	}
	if !fits {
		return "", fmt.Errorf("parameter %s: it must be %s, and %s gives %d by %d numbers (rows by columns)", parameter, p.shapeName(), file, height, width)
	}
	return literal(elements, p.Shape), nil
}

func (p Parameter) readCSV(file string, data []byte, column string) ([][]poly.Rat, error) {
	if len(p.Shape) == 2 && column == "" {
		return csv.ReadMatrix(file, data)
	}
	read, err := csv.Read(file, data)
	switch {
	case err != nil && column != "":
		return nil, err
	case err != nil:
		return csv.ReadMatrix(file, data)
	case column != "":
		return numbers(read.Column(column))
	case read.Has(p.Name):
		return numbers(read.Column(p.Name))
	}
	matrix, err := csv.ReadMatrix(file, data)
	if err == nil {
		return matrix, nil
	}
	switch places := numericColumns(read); {
	case len(places) == 1 && strings.ContainsFunc(read.Headers()[places[0]], unicode.IsLetter):
		return numbers(read.ColumnAt(places[0]))
	case len(places) > 1 && read.Len() > 1:
		return nil, fmt.Errorf("%s: several columns have numbers, and none is headed %s; choose one, as in %s=@%s:%s", file, p.Name, p.Name, file, read.Headers()[places[0]])
	}
	return nil, err
}

// numericColumns counts a column with one number in it, so that a faulty cell
// cannot make another column the only choice.
func numericColumns(read *csv.Table) (places []int) {
	for j := range read.Headers() {
		if cells, err := read.ColumnAt(j); err != nil || slices.ContainsFunc(cells, csv.Cell.IsNumber) {
			places = append(places, j)
		}
	}
	return places
}

// numbers returns a column as a matrix.
func numbers(cells []csv.Cell, err error) ([][]poly.Rat, error) {
	rows := make([][]poly.Rat, len(cells))
	for i := 0; i < len(cells) && err == nil; i++ {
		rows[i] = make([]poly.Rat, 1)
		rows[i][0], err = cells[i].Number()
	}
	return rows, err
}

// literal writes a value as a model does.
func literal(elements []poly.Rat, shape []int) string {
	if len(shape) == 0 {
		return elements[0].String()
	}
	var items []string
	for item := range slices.Chunk(elements, len(elements)/shape[0]) {
		items = append(items, literal(item, shape[1:]))
	}
	return "[" + strings.Join(items, ",") + "]"
}
