package relax

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Nonnegative returns target ≥ 0 if the rows add up to it, each monomial being a column.
func (p *Program) Nonnegative(ctx context.Context, target poly.Poly) *infer.Fact {
	p.declare(target)
	if needed, nonnegative := p.screen(ctx, target, p.rows); nonnegative {
		return derive.Weakened(needed.minimize(ctx, target, false).Fact, target)
	}
	return nil
}

// Contradiction returns one if the strict rows leave no point, by Motzkin's theorem: it seeks the widest margin on them all.
func (p *Program) Contradiction(ctx context.Context) *infer.Fact {
	margin := poly.Var(poly.MaxVariable)
	p.declare(margin)
	p, nonnegative := p.screen(ctx, margin.Neg(), p.lessMargin(margin))
	if !nonnegative || p.Size() > largestProgram {
		return nil
	}
	p.declare(margin)
	one := poly.Const(poly.Int(1))
	l := p.conditions(map[poly.Monomial]poly.Poly{margin.Terms()[0].Monomial: one.Neg()}, append(p.lessMargin(margin), one.Sub(margin)))
	conflict, finished := l.solve(ctx)
	weights := l.solution()
	if conflict >= 0 {
		weights = l.combination(conflict)
	}
	if absurd := p.theory.Sum(p.weighted(weights[len(p.order):])...); finished && absurd.IsFalse() {
		return absurd
	}
	return nil
}

func (p *Program) lessMargin(margin poly.Poly) []poly.Poly {
	rows := slices.Clone(p.rows)
	for i, term := range p.terms {
		if term.Square.IsZero() && !slices.ContainsFunc(term.Facts, func(f *infer.Fact) bool { return f.Relation() != infer.Positive }) {
			rows[i] = rows[i].Sub(margin.Scale(rows[i].Terms()[0].Coefficient.Abs()))
		}
	}
	return rows
}

// Least returns what Minimize does for a linear target, but for a large program it gives only the fact.
func (p *Program) Least(ctx context.Context, target poly.Poly) Answer {
	const small = 24
	if p.Size() <= small {
		return p.Minimize(ctx, target)
	}
	if needed, _ := p.screen(ctx, target, p.rows); needed != nil {
		return Answer{Fact: needed.Minimize(ctx, target).Fact}
	}
	return Answer{}
}

// MinimizeNear is Minimize, given a floating-point solution. It tries the rows that are tight there first.
func (p *Program) MinimizeNear(ctx context.Context, target poly.Poly, values []float64) Answer {
	const tight = 1e-8
	near := NewProgram(p.theory)
	for i, row := range p.rows {
		if value, size := scaled.NewPrecise(row).At(values); value <= tight*(size+math.Abs(row.Terms()[0].Coefficient.Float())) || p.isEquality(i) {
			near.take(p, i)
		}
	}
	answer := near.Minimize(ctx, target)
	if point := statement.Point(answer.Point); point != nil && !slices.ContainsFunc(p.rows, func(row poly.Poly) bool { return point.Value(row).Sign() < 0 }) {
		return answer
	}
	return p.Minimize(ctx, target)
}

func (p *Program) take(from *Program, row int) {
	p.terms, p.rows = append(p.terms, from.terms[row]), append(p.rows, from.rows[row])
	p.declare(from.rows[row])
}

// screen solves in floating point, and returns the program of the few rows that the duals use, which is
// quick to solve exactly. It also says whether the target looks nonnegative.
func (p *Program) screen(ctx context.Context, target poly.Poly, rows []poly.Poly) (*Program, bool) {
	const rounding = 1e-11
	lp := simplex.New(len(p.order))
	entriesOf := func(row poly.Poly) (entries []simplex.Entry) {
		for _, t := range row.Terms() {
			if t.Monomial.Degree() > 0 {
				entries = append(entries, simplex.Entry{Column: p.columns[t.Monomial], Value: t.Coefficient.Float()})
			}
		}
		return entries
	}
	for i, row := range rows {
		lo, hi := -row.Constant().Float(), math.Inf(1)
		if p.isEquality(i) {
			hi = lo
		}
		lp.AddRow(entriesOf(row), lo, hi)
	}
	for _, e := range entriesOf(target) {
		lp.SetCost(e.Column, e.Value)
	}
	status := lp.Solve(ctx, simplex.Limits{Cutoff: math.Inf(1)})
	if status != simplex.Optimal && status != simplex.Infeasible {
		return nil, false
	}
	needed, size := NewProgram(p.theory), math.Abs(target.Constant().Float())
	for i, dual := range lp.Duals() {
		if dual != 0 {
			needed.take(p, i)
			size += math.Abs(dual) * (math.Abs(rows[i].Constant().Float()) + math.Abs(rows[i].Terms()[0].Coefficient.Float()))
		}
	}
	return needed, lp.Objective()+target.Constant().Float() >= -rounding*size
}

func (p *Program) isEquality(row int) bool {
	return row < len(p.terms) && slices.ContainsFunc(p.terms[row].Facts, func(f *infer.Fact) bool { return f.Relation() == infer.Zero })
}

// Linearised returns the program of all the rows of a system that are linked to some polynomials
// by their monomials, with the ranges of those monomials' variables and the products that make them.
func Linearised(s *piece.System, seeds ...poly.Poly) *Program {
	const mostTerms, largest = 60, 300
	p := NewProgram(s.Theory)
	for _, seed := range seeds {
		p.declare(seed)
	}
	rows := slices.DeleteFunc(append(slices.Clone(s.Visible()), s.Cutoff()), func(r piece.Row) bool {
		v, _ := r.Bound()
		return r.Fact == nil || r.Fleeting || v != exact.None || len(r.Poly().Terms()) > mostTerms
	})
	slices.SortStableFunc(rows, func(a, b piece.Row) int { return a.Poly().Degree() - b.Poly().Degree() })
	for _, row := range rows {
		fresh := 0
		for _, t := range row.Poly().Terms() {
			if _, known := p.columns[t.Monomial]; !known && t.Monomial.Degree() > 1 {
				fresh++
			}
		}
		if (fresh == 0 || len(seeds) == 0 || p.Size() < largest/5) && p.Size()+3*fresh < largest/2 {
			p.Add(row.Fact)
		}
	}
	p.addRanges(s.Box)
	return p
}

func (p *Program) addRanges(box infer.Box) {
	for _, m := range slices.Clone(p.order) {
		var variables []int
		for v, e := range m.Factors() {
			variables = append(variables, slices.Repeat([]int{v}, e)...)
			p.declare(poly.Var(v))
		}
		if half, isSquare := halfOf(m); isSquare {
			p.AddSquare(poly.FromTerms([]poly.Term{{Coefficient: poly.Int(1), Monomial: half}}))
		}
		if len(variables) != 2 {
			continue
		}
		a, b := box[variables[0]], box[variables[1]]
		p.Add(a.Lo, b.Lo)
		p.Add(a.Lo, b.Hi)
		if p.Add(a.Hi, b.Hi); a != b {
			p.Add(a.Hi, b.Lo)
		}
	}
	for _, m := range slices.Clone(p.order) {
		if m.Degree() == 1 {
			p.Add(box[exact.First(m)].Lo)
			p.Add(box[exact.First(m)].Hi)
		}
	}
}
