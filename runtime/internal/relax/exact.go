package relax

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Answer is what an exact program found. All of it is empty if the program was too large.
type Answer struct {
	// Fact is target - b ≥ 0 for the best b, or a contradiction.
	Fact *infer.Fact
	// Point is a minimizer, and Ray a direction in which the target falls without limit. Both are by variable.
	Point, Ray []poly.Rat
}

// Program minimizes a target under products of facts, in exact arithmetic, so it needs no ranges. Each
// monomial is a column of its own, but for those of a target that is a convex quadratic.
type Program struct {
	theory  *infer.Theory
	terms   []infer.Term
	rows    []poly.Poly
	columns map[poly.Monomial]int
	order   []poly.Monomial
}

// largestProgram limits rows plus columns, as each pivot takes their square in long arithmetic.
const largestProgram = 110

// NewProgram returns one with no rows.
func NewProgram(t *infer.Theory) *Program {
	return &Program{theory: t, columns: map[poly.Monomial]int{}}
}

// LinearPart returns the program of a system's linear rows and box.
func LinearPart(s *piece.System) *Program {
	p := NewProgram(s.Theory)
	for _, row := range LinearRows(s) {
		p.Add(row.Fact)
	}
	return p
}

// LinearRows returns a system's linear rows, and then the ends of its box.
func LinearRows(s *piece.System) (rows []piece.Row) {
	for _, row := range s.Visible() {
		if v, _ := row.Bound(); row.Poly().Degree() == 1 && v == exact.None {
			rows = append(rows, row)
		}
	}
	for _, v := range s.Free() {
		for _, end := range [2]*infer.Fact{s.Box[v].Lo, s.Box[v].Hi} {
			if end != nil {
				rows = append(rows, piece.Row{Fact: end, Name: "range"})
			}
		}
	}
	return rows
}

// IsPolyhedron reports whether every row that a system requires is linear.
func IsPolyhedron(s *piece.System) bool {
	return !slices.ContainsFunc(s.Visible(), func(r piece.Row) bool { return r.Use == scaled.Required && r.Poly().Degree() > 1 })
}

// Add adds the product of some facts as a row, unless one is nil.
func (p *Program) Add(facts ...*infer.Fact) {
	product := poly.Const(poly.Int(1))
	for _, f := range facts {
		if f == nil {
			return
		}
		product = product.Mul(f.Poly())
	}
	p.terms, p.rows = append(p.terms, infer.Product(facts...)), append(p.rows, product)
	p.declare(product)
}

// AddSquare adds the row base² ≥ 0.
func (p *Program) AddSquare(base poly.Poly) {
	p.terms, p.rows = append(p.terms, derive.Squared(poly.Int(1), base)), append(p.rows, base.Pow(2))
	p.declare(base.Pow(2))
}

func (p *Program) declare(row poly.Poly) {
	for _, t := range row.Terms() {
		if _, known := p.columns[t.Monomial]; !known && t.Monomial.Degree() > 0 {
			p.columns[t.Monomial], p.order = len(p.order), append(p.order, t.Monomial)
		}
	}
}

// Size returns the number of rows and columns.
func (p *Program) Size() int { return len(p.rows) + len(p.order) }

// Minimize solves the program.
func (p *Program) Minimize(ctx context.Context, target poly.Poly) Answer {
	return p.minimize(ctx, target, target.Degree() == 2 && !slices.ContainsFunc(p.order, func(m poly.Monomial) bool { return m.Degree() > 1 }) && IsConvex(target))
}

func (p *Program) minimize(ctx context.Context, target poly.Poly, isQuadratic bool) Answer {
	gradient := map[poly.Monomial]poly.Poly{}
	if isQuadratic {
		slopes := exact.Gradient(target, func(int) bool { return true })
		for _, v := range target.Variables() {
			p.declare(poly.Var(v))
			gradient[poly.Power(v, 1)] = slopes[v]
		}
	} else {
		p.declare(target)
		for _, t := range target.Terms() {
			gradient[t.Monomial] = poly.Const(t.Coefficient)
		}
	}
	if p.Size() > largestProgram {
		return Answer{}
	}
	l := p.conditions(gradient, p.rows)
	conflict, finished := l.solve(ctx)
	switch n := len(p.order); {
	case !finished:
		return Answer{}
	case conflict >= 0:
		u := l.combination(conflict)
		if absurd := p.theory.Sum(p.weighted(u[n:])...); absurd.IsFalse() {
			return Answer{Fact: absurd}
		}
		return Answer{Ray: p.byVariable(u)}
	default:
		z := l.solution()
		return Answer{Fact: p.bound(target, z[n:], isQuadratic), Point: p.byVariable(z)}
	}
}

// IsConvex reports whether p is linear or a convex quadratic.
func IsConvex(p poly.Poly) bool {
	if p.Degree() != 2 {
		return p.Degree() < 2
	}
	// Most that are not show it at once.
	for _, t := range p.Terms() {
		for v, e := range t.Monomial.Factors() {
			if t.Monomial.Degree() == 2 && ((e == 2 && t.Coefficient.Sign() < 0) || (e == 1 && len(p.Terms()) < largestProgram && p.Coefficient(poly.Power(v, 2)).Sign() == 0)) {
				return false
			}
		}
	}
	_, _, convex := exact.Squares(p)
	return convex
}

// conditions has the columns first, and then the rows.
func (p *Program) conditions(gradient map[poly.Monomial]poly.Poly, rows []poly.Poly) *lcp {
	n, size := len(p.order), len(p.order)+len(rows)
	l := &lcp{rows: make([][]poly.Rat, size), free: make([]bool, size), isZBasic: make([]bool, size)}
	fill := func(i int, form poly.Poly) {
		l.rows[i] = make([]poly.Rat, size+1)
		for _, t := range form.Terms() {
			if t.Monomial.Degree() == 0 {
				l.rows[i][size] = t.Coefficient
			} else {
				l.rows[i][p.columns[t.Monomial]] = t.Coefficient
			}
		}
	}
	for j, m := range p.order {
		fill(j, gradient[m])
		l.free[j] = true
	}
	for i, row := range rows {
		fill(n+i, row)
		for j := range n {
			l.rows[j][n+i] = l.rows[n+i][j].Neg()
		}
		l.free[n+i] = p.isEquality(i)
	}
	return l
}

func (p *Program) weighted(multipliers []poly.Rat) (terms []infer.Term) {
	for i, term := range p.terms {
		if term.Weight = term.Weight.Mul(multipliers[i]); term.Weight.Sign() != 0 {
			terms = append(terms, term)
		}
	}
	return terms
}

func (p *Program) bound(target poly.Poly, multipliers []poly.Rat, isQuadratic bool) *infer.Fact {
	terms := p.weighted(multipliers)
	if isQuadratic {
		squares, _, _ := exact.Squares(p.theory.Frame(nil).Residual(infer.NewShape(target), terms))
		terms = append(terms, derive.Squares(squares)...)
	}
	return p.theory.Combine(target, nil, terms...)
}

func (p *Program) byVariable(z []poly.Rat) []poly.Rat {
	var values []poly.Rat
	for j, m := range p.order {
		if v := exact.First(m); m.Degree() == 1 {
			values = append(values, make([]poly.Rat, max(0, v+1-len(values)))...)
			values[v] = z[j]
		}
	}
	return append(values, make([]poly.Rat, max(0, p.theory.Variables()-len(values)))...)
}
