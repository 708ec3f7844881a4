package sweep

import (
	"errors"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// table is an output format. What it reads back from a line is exactly what it wrote.
type table interface {
	header() string
	line(solved) (string, error)
	read(line string) (row, error)
}

// solved is a point that has just been solved.
type solved struct {
	point  int
	values []poly.Rat
	result *runtime.Result
}

// row is what a sweep reads back from a line.
type row struct {
	sample
	line       string
	parameters []float64
	reason     string
	variables  []runtime.Value
}

var errNotARow = errors.New("this is not a row of the sweep")

// variables returns a point with the model's shape and no elements.
func (g *grid) variables() []runtime.Value {
	var values []runtime.Value
	for _, symbol := range g.model.Symbols {
		values = append(values, runtime.Value{Name: symbol.Name, Vector: symbol.Vector, Columns: symbol.Columns})
	}
	return values
}
