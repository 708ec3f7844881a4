package columns

import (
	"context"
	"math"

	"github.com/blv-lang/blv/runtime/internal/columns/cut"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// solveRoot finds first points and strengthens the relaxation. It reports whether the root is still open.
func (v *visit) solveRoot(ctx context.Context, n *node) bool {
	v.root = v.Domain.Chain()
	if v.best != nil {
		v.pool = append(v.pool, v.problem.Tangents(v.best.Point)...)
		v.Add(v.pool...)
	}
	if hint := v.engine.settings.Hint; hint != nil && len(v.problem.Discrete) == 0 {
		x := make([]float64, len(v.X))
		copy(x, hint)
		v.guess(ctx, x)
	}
	if len(v.problem.Products) > 0 && v.problem.Simplified.Degree() < 2 && len(v.problem.Identities) > 0 {
		// Strong duality has made the goal linear, and that alone may be enough.
		if !v.solve(ctx, n) || !v.guessAtRoot(ctx, n) {
			return false
		}
	}
	v.pool = append(v.pool, v.problem.Identities...)
	v.Add(v.problem.Identities...)
	if !v.cutRoot(ctx, n) || !v.guessAtRoot(ctx, n) {
		return false
	}
	v.assumeBetter(n)
	if !v.propagate(n, domain.Thorough) {
		return false
	}
	v.root = v.Domain.Chain()
	return true
}

// cutRoot adds rows while the bound rises.
func (v *visit) cutRoot(ctx context.Context, n *node) bool {
	const rounds, patience = 30, 3
	value := math.Inf(-1)
	for round, stalls := 0, 0; v.solve(ctx, n); round++ {
		if stalls++; v.Value() > value+1e-4*(1+math.Abs(v.Value())) {
			value, stalls = v.Value(), 0
		}
		rows := cut.Products(v.Domain, v.X, cut.Coarse)
		if len(rows) == 0 || round == rounds || stalls == patience {
			return true
		}
		v.Add(rows...)
	}
	return false
}

func (v *visit) guessAtRoot(ctx context.Context, n *node) bool {
	if v.Status == simplex.Optimal {
		v.raise(n.cell)
	}
	if len(v.problem.Discrete) > 0 || len(v.problem.Pairs)+len(v.problem.Integers) == 0 {
		return true
	}
	v.guess(ctx, v.X)
	return v.solve(ctx, n)
}
