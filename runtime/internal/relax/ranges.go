package relax

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Ranges seeks an end for each variable that lacks one, by exact linear programs over
// the linear rows and the tangent planes of the convex quadratic ones. It returns facts for the system.
func Ranges(ctx context.Context, s *piece.System) []*infer.Fact {
	program := LinearPart(s)
	var curved []*infer.Fact
	simple := len(program.rows)
	for _, row := range append(slices.Clip(s.Visible()), s.Cutoff()) {
		if row.Fact == nil || row.Poly().DegreeIn(func(v int) bool { return !s.Box.Interval(v).Bounded() }) == 0 {
			continue
		}
		if row.Fact == s.Cutoff().Fact && row.Poly().Degree() == 1 {
			program.Add(row.Fact)
		}
		quadratic := flattened(s, row.Fact)
		if lower := peeled(row.Fact); lower != nil && row.Relation() != infer.Zero {
			quadratic, curved = lower[0], append(curved, lower...)
		}
		for _, tangent := range tangents(s, quadratic) {
			program.Add(tangent)
		}
	}
	couples := func(row poly.Poly) bool { return len(row.Variables()) > 1 }
	if len(program.rows) == simple && !slices.ContainsFunc(program.rows, couples) {
		return curved
	}
	return append(program.ends(ctx, s), curved...)
}

// ends seeks each end that the box lacks.
func (p *Program) ends(ctx context.Context, s *piece.System) (facts []*infer.Fact) {
	// Each ray shows at once which ends there are not.
	endless := map[[2]int]bool{}
	for _, v := range s.Free() {
		for i, end := range []*infer.Fact{s.Box[v].Lo, s.Box[v].Hi} {
			sign := 1 - 2*i
			if _, used := p.columns[poly.Power(v, 1)]; end != nil || endless[[2]int{v, sign}] || !used {
				continue
			}
			answer := p.Least(ctx, poly.Var(v).Scale(poly.Int(int64(sign))))
			if facts = append(facts, answer.Fact); answer.Fact.IsFalse() {
				return facts
			}
			for w, rate := range answer.Ray {
				endless[[2]int{w, -rate.Sign()}] = true
			}
		}
	}
	return facts
}

// tangents returns linear consequences of a row that is a convex quadratic in
// its variables with no range: two for each of its squares.
func tangents(s *piece.System, f *infer.Fact) (planes []*infer.Fact) {
	isUnranged := func(v int) bool { return !s.Box.Interval(v).Bounded() }
	sign := poly.Int(1)
	open := f.Poly().Filter(func(m poly.Monomial) bool { return exact.Mentions(m, isUnranged) })
	if open.Degree() != 2 {
		return nil
	}
	if f.Relation() == infer.Zero && open.Terms()[0].Coefficient.Sign() > 0 {
		sign = poly.Int(-1)
	}
	// A heavy square of each ranged variable makes up for its products, and the box takes it back.
	var padding poly.Poly
	for _, v := range open.Variables() {
		if !isUnranged(v) {
			padding = padding.Add(poly.Var(v).Sub(poly.Const(poly.FromFloat(s.Box.Interval(v).Clamp(0)))).Pow(2))
		}
	}
	squares, _, convex := exact.Squares(f.Poly().Scale(sign.Neg()))
	for _, weight := range []int64{0, 1, 1 << 4, 1 << 10, 1 << 20} {
		if !convex && (weight == 0 || !padding.IsZero()) {
			squares, _, convex = exact.Squares(open.Scale(sign.Neg()).Add(padding.Scale(poly.Int(weight))))
		}
	}
	terms := []infer.Term{infer.Scaled(sign, f)}
	terms = append(terms, derive.Squares(squares)...)
	left := s.Theory.Frame(nil).Residual(infer.NewShape(poly.Poly{}), terms).Neg()
	curved := left.Filter(func(m poly.Monomial) bool { return m.Degree() != 1 || !exact.Mentions(m, isUnranged) })
	room := scaled.RangeOf(curved, s.Ranges()).Hi
	for k, square := range squares {
		reach := math.Sqrt(max(room, 0)/square.Weight.Float()) + 1e-3*s.Units[square.Base.Variables()[0]]
		for _, side := range []float64{-1, 1} {
			if !isFinite(reach) {
				break
			}
			at := poly.Const(poly.Simplest(side*reach, reach/64))
			shifted := slices.Clone(terms)
			shifted[k+1] = derive.Squared(square.Weight, square.Base.Sub(at))
			plane := left.Sub(curved).Sub(square.Base.Mul(at).Scale(square.Weight.Add(square.Weight)))
			planes = append(planes, s.Theory.Combine(plane, s.Box, shifted...))
		}
	}
	return planes
}

// flattened takes each square of variables with no range, whose weight is a product of positive
// variables, at its least weight. A row such as u·(y - x)² ≤ 1 then has constant curvature.
func flattened(s *piece.System, f *infer.Fact) *infer.Fact {
	isUnranged := func(v int) bool { return !s.Box.Interval(v).Bounded() }
	terms := []infer.Term{infer.Product(f)}
	var weights []poly.Monomial
	for _, t := range f.Poly().Terms() {
		var weight poly.Monomial
		for v, e := range t.Monomial.Factors() {
			if !isUnranged(v) {
				weight = weight.Mul(poly.Power(v, e))
			}
		}
		if weight.Degree() > 0 && t.Monomial.Degree() == weight.Degree()+2 && !slices.Contains(weights, weight) {
			weights = append(weights, weight)
		}
	}
	for _, weight := range weights {
		times := poly.FromTerms([]poly.Term{{Coefficient: poly.Int(1), Monomial: weight}})
		part, _ := f.Poly().Divide(times)
		squares, _, _ := exact.Squares(part.Neg())
		for _, square := range squares {
			terms = append(terms, derive.Squared(square.Weight, square.Base, s.Theory.Combine(times, s.Box)))
		}
	}
	if len(terms) == 1 {
		return f
	}
	return cmp.Or(s.Theory.Sum(terms...), f)
}
