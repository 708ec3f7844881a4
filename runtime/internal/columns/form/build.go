package form

import (
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

type builder struct {
	Problem
	lifter
	statement *statement.Statement
	slacks    map[string]*Row
	// ranged has the bound that each inequality has become.
	ranged map[int]ranged
	// equalities has the linear fact that each of the followers' equalities has become.
	equalities map[int]*infer.Fact
	// stationarity is that of kkt.
	stationarity map[int]*infer.Fact
	isMultiplier map[int]bool
	isLower      map[*Row]bool
}

// ranged is an inequality g ≥ 0 as a bound on one variable.
type ranged struct {
	bound *infer.Fact
	row   *Row // that of the variable, if it is a slack
	// links are multiples of equalities, with bound = g + Σ links.
	links []infer.Term
}

// Of returns the form of a theory's statement, which must be one that Fits.
func Of(t *infer.Theory) *Problem {
	b := &builder{statement: t.Statement(), slacks: map[string]*Row{}, ranged: map[int]ranged{}, equalities: map[int]*infer.Fact{}}
	b.Theory, b.isLower = t, map[*Row]bool{}
	b.lifter = lifter{theory: t, known: map[productKey]int{}, baseFor: map[string]definition{}, baseRows: map[int]*Row{}}
	kkt := conditionsOf(t)
	b.Multipliers, b.stationarity, b.isMultiplier = kkt.multipliers, kkt.stationarity, map[int]bool{}
	for _, m := range b.Multipliers {
		b.isMultiplier[m.Variable] = true
	}
	duality := newDuality(kkt, b.statement)
	b.addConstraints(kkt, duality)
	b.addPairs()
	b.addGoal(duality.linearise(b.statement.Objective))
	b.addIdentities(duality)
	b.addDiscrete()
	b.finish()
	return &b.Problem
}

func (b *builder) addConstraints(k kkt, d *duality) {
	isOptimality := map[*infer.Fact]bool{}
	for _, m := range k.multipliers {
		isOptimality[m.Product] = true
		if m.Sign != nil && len(b.statement.Prices) == 0 {
			b.tighten(m.Sign)
			b.Conditions = append(b.Conditions, m.Sign)
		}
	}
	for v := range b.statement.Variables {
		if f := k.stationarity[v]; f != nil && !isOptimality[f] {
			isOptimality[f], b.Conditions = true, append(b.Conditions, f)
			b.addEquality(b.linear(f))
		}
	}
	b.Lower = slices.Clone(b.Rows)
	var products []int
	for j, c := range b.statement.Constraints {
		f := b.Theory.Constraint(j)
		switch v, isBinary := statement.Binary(c); {
		case isOptimality[f]:
			continue
		case isBinary && b.Theory.IsInteger(v):
			for _, bound := range binaryBounds(v, f) {
				b.tighten(bound)
			}
		case c.Equality && len(c.Poly.Terms()) == 1 && c.Poly.Degree() == 2:
			products = append(products, j)
			continue
		case c.Owner == statement.Leader && c.Poly.Degree() == 2:
			f = b.Theory.Sum(append(d.linearise(c.Poly), infer.Product(f))...)
			b.addConstraint(j, f)
		default:
			b.addConstraint(j, f)
		}
		b.Conditions = append(b.Conditions, f)
	}
	for _, j := range products {
		b.addExclusion(j)
	}
}

// addConstraint adds constraint j, given as a fact that says the same.
func (b *builder) addConstraint(j int, f *infer.Fact) {
	isLower := b.statement.Constraints[j].Owner != statement.Leader
	b.HasLowerProducts = b.HasLowerProducts || (isLower && f.Poly().Degree() > 1)
	if f.Relation() == infer.Zero {
		b.equalities[j] = b.linear(f)
		rows := len(b.Rows)
		if b.addEquality(b.equalities[j]); isLower {
			b.Lower = append(b.Lower, b.Rows[rows:]...)
		}
		return
	}
	r := ranged{bound: f, links: b.lift(f.Poly())}
	if len(r.links) > 0 {
		r.bound = b.Theory.Sum(append(slices.Clip(r.links), infer.Product(f))...)
	}
	if p := r.bound.Poly(); p.Degree() == 0 {
		b.notice(r.bound)
		return
	} else if v, _ := r.bound.Bound(); v == exact.None {
		row, scale := b.slackOf(p)
		link := infer.Scaled(scale.Neg(), row.Fact())
		if r.row = row; isLower && !b.isLower[row] {
			b.isLower[row], b.Lower = true, append(b.Lower, row)
		}
		r.bound, r.links = b.Theory.Sum(infer.Product(r.bound), link), append(r.links, link)
	}
	b.ranged[j] = r
	b.tighten(r.bound)
}

// slackOf returns the row of a slack s such that a linear p is scale·s plus a constant.
func (b *builder) slackOf(p poly.Poly) (row *Row, scale poly.Rat) {
	scale, unit := balanced(b.Theory, p.Sub(poly.Const(p.Constant())))
	key := unit.String()
	if row = b.slacks[key]; row == nil {
		row = Slacked(b.Theory, unit)
		b.slacks[key], b.Rows = row, append(b.Rows, row)
	}
	return row, scale
}

// Slacked returns the row of a new slack variable that equals a linear p with no constant.
func Slacked(t *infer.Theory, p poly.Poly) *Row {
	slack, fact := t.Define(p)
	row := Promised(p, sync.OnceValue(func() *infer.Fact { return derive.Negated(fact) }))
	row.Slack, row.Equality = slack, true
	return row
}

func (b *builder) addEquality(f *infer.Fact) {
	switch {
	case f.Poly().Degree() == 0:
		b.notice(f)
	case len(f.Poly().Variables()) == 1:
		b.tighten(derive.Side(1, f))
		b.tighten(derive.Side(-1, f))
	default:
		b.Rows = append(b.Rows, RowOf(tidy(f)))
	}
}

func (b *builder) notice(constant *infer.Fact) {
	if constant.IsFalse() {
		b.Absurd = constant
	}
}

func (b *builder) tighten(bound *infer.Fact) {
	b.growBox()
	b.Box.Tighten(bound)
}

func (b *builder) growBox() {
	b.Box = append(b.Box, make(infer.Box, b.Theory.Variables()-len(b.Box))...)
}

// binaryBounds bounds v from a multiple of v² - v = 0, as v = v² and 1 - v = (1 - v)².
func binaryBounds(v int, f *infer.Fact) (bounds []*infer.Fact) {
	link := infer.Scaled(f.Poly().Terms()[0].Coefficient.Inv().Neg(), f)
	for _, gap := range []poly.Poly{poly.Var(v), poly.Const(poly.Int(1)).Sub(poly.Var(v))} {
		bounds = append(bounds, f.Theory().Sum(infer.Term{Weight: poly.Int(1), Square: gap}, link))
	}
	return bounds
}

// addGoal takes multiples of equalities that simplify the objective.
func (b *builder) addGoal(terms []infer.Term) {
	t, objective := b.Theory, b.statement.Objective
	simple := t.Sum(terms...)
	b.Simplified = objective.Add(simple.Poly())
	terms = append(b.lift(b.Simplified), infer.Product(simple))
	difference := t.Sum(terms...)
	linear := objective.Add(difference.Poly())
	var scale poly.Rat
	b.Goal, scale = risingWith(t, linear)
	b.Objective = poly.Var(b.Goal.Slack).Scale(scale).Add(poly.Const(linear.Constant()))
	b.Link = t.Sum(infer.Scaled(poly.Int(-1), difference), infer.Scaled(scale, b.Goal.Fact()))
	if b.Simplified.Degree() > 1 && !simple.Poly().IsZero() {
		written := derive.Multiple(scale.Inv(), t.Sum(append(b.lift(objective), infer.Product(b.Link))...))
		b.Written = Promised(written.Poly().Add(poly.Var(b.Goal.Slack)), func() *infer.Fact { return written })
		b.Written.Slack, b.Written.Equality = b.Goal.Slack, true
	}
}

func (b *builder) finish() {
	b.Rows = append(b.Rows, b.bases...)
	b.Products, b.Bases = b.products, map[int]poly.Poly{}
	for v, row := range b.baseRows {
		if base := poly.Var(v).Sub(row.Fact().Poly()); slices.Max(base.Variables()) < len(b.statement.Variables) {
			b.Bases[v] = base
		}
	}
	for _, p := range b.Products {
		if p.IsSquare() {
			b.tighten(b.Theory.Sum(infer.Term{Weight: poly.Int(1), Square: poly.Var(p.Left).Sub(poly.Const(p.Centre))}, infer.Product(p.Definition)))
		}
	}
	b.growBox()
	b.markDirections()
	for v, variable := range b.statement.Variables {
		if b.Columns = append(b.Columns, v); variable.Integer {
			b.Integers = append(b.Integers, v)
		}
	}
	for _, m := range b.Multipliers {
		b.Columns = append(b.Columns, m.Variable)
	}
	b.findDecisions()
	b.IsCurved = len(b.stationarity) > 0 && !b.HasLowerProducts
	for v, f := range b.stationarity {
		b.IsCurved = b.IsCurved && f.Poly().Coefficient(poly.Power(v, 1)).Sign() > 0
	}
	for i := range b.Discrete {
		b.formOwnProblem(&b.Discrete[i])
	}
}

func (b *builder) findDecisions() {
	s := b.statement
	for k, f := range s.Followers {
		owns := s.OwnedBy(k)
		b.Decisions = append(b.Decisions, f.Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, owns) }).Variables()...)
		for _, j := range f.Constraints {
			b.Decisions = append(b.Decisions, s.Constraints[j].Poly.Variables()...)
		}
	}
	slices.Sort(b.Decisions)
	b.Decisions = slices.DeleteFunc(slices.Compact(b.Decisions), func(v int) bool { return s.Variables[v].Owner != statement.Leader })
}
