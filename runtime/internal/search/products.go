package search

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
)

// product is a moment.Product in terms that outlast a view.
type product []factor

// factor is a linear row or, where that is nil, an end of a variable's range.
type factor struct {
	row      *infer.Fact
	variable int
	upper    bool
}

// plan returns the truncation of a view at a level, with those of the piece's products that the view has.
func (v *visit) plan(view *piece.View, level moment.Level) *moment.Plan {
	plan := moment.NewPlan(&view.Problem, level)
	for _, p := range v.products {
		var own moment.Product
		for _, f := range p {
			axis, isFree := slices.BinarySearch(view.Variables, f.variable)
			if f.row == nil && isFree {
				own = append(own, moment.Factor{Constraint: -1, Variable: axis, Upper: f.upper})
			} else if i := slices.IndexFunc(view.Rows, func(r piece.Row) bool { return r.Fact == f.row }); i >= 0 {
				own = append(own, moment.Factor{Constraint: i})
			}
		}
		if len(own) == len(p) {
			plan.Products = append(plan.Products, own)
		}
	}
	return plan
}

// renewProducts keeps the products that the relaxation used, adds those that it violates most, and returns how many those are.
func (v *visit) renewProducts() int {
	const perVariable = 12
	if v.moment == nil || v.moment.Shape != moment.Lean {
		return 0
	}
	used, violated := v.solved.Products(perVariable * len(v.view.Box))
	v.products = nil
	for _, p := range slices.Concat(used, violated) {
		kept := make(product, len(p))
		for i, f := range p {
			if kept[i] = (factor{variable: v.view.Variables[f.Variable], upper: f.Upper}); f.Constraint >= 0 {
				kept[i].row = v.moment.View.Rows[f.Constraint].Fact
			}
		}
		v.products = append(v.products, kept)
	}
	return len(violated)
}
