package runtime

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/internal/multipliers"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// multipliers returns those of the labelled lower constraints, as written.
func (r *run) multipliers(point statement.Point) []Value {
	constraints := r.model.Lower.Constraints
	if !slices.ContainsFunc(constraints, func(c bytecode.Constraint) bool { return c.Label != "" }) {
		return nil
	}
	var all []float64
	if len(r.Written.Prices) == 0 {
		all = multipliers.At(context.Background(), r.Written, point)
	} else {
		all = make([]float64, len(r.Written.Constraints))
		for _, price := range r.Written.Prices {
			all[price.Constraint] = point[price.Variable].Float()
		}
	}
	var values []Value
	for j, c := range constraints {
		if c.Label == "" {
			continue
		}
		if len(values) == 0 || values[len(values)-1].Name != c.Label {
			values = append(values, Value{Name: c.Label, Vector: c.Element > 0})
		}
		last := &values[len(values)-1]
		last.Elements = append(last.Elements, all[len(r.model.Upper.Constraints)+j])
	}
	return values
}
