// Package piece is the constraints of one node of the search, kept as simple
// and as tight as exact reasoning makes them.
//
// A System holds facts of package infer. Reduce substitutes equalities out and
// removes factors; Propagate tightens the box; a View is its picture in floating
// point, for the relaxations. Each step is proposed here and concluded there, so
// a mistake in this package can only leave a system weaker than it might be.
package piece

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Row is a fact with what it is for.
type Row struct {
	*infer.Fact
	Name string
	Use  scaled.Use
	// Fleeting says that the row can be found again, and that only relaxations need it.
	Fleeting bool
	// Until is 1 more than the index of a pair whose decision makes the row needless, or 0.
	Until int
	form  *form
}

// restated returns the row with another fact.
func (r Row) restated(f *infer.Fact) Row {
	if f != nil && f != r.Fact {
		r.Fact, r.form = f, &form{}
	}
	return r
}

// System is what is known in one case.
type System struct {
	*Space
	Case *infer.Case
	// Absurd is a contradiction, once one is found. The rest is then of no use.
	Absurd *infer.Fact
	// Rows are in the free variables, and Images give the others.
	Rows   []Row
	Images infer.Images
	Box    infer.Box
	// Activity says how each of the space's pairs is decided.
	Activity []Activity
	// Goal is the objective less Reference, in the free variables.
	Goal      *infer.Shape
	Reference poly.Rat

	level              *infer.Fact // the objective's variable, less the objective in the free variables, is 0
	below              *infer.Fact // Reference - objective > 0, if only such points matter
	cutoff             Row         // the same in the free variables
	slack              []*infer.Fact
	changed, untangled bool
	visible            []Row
	frame              *infer.Frame
}

// Clone returns a copy that can be changed apart.
func (s *System) Clone() *System {
	c := *s
	c.frame = nil
	c.Rows, c.Images, c.Box = slices.Clone(s.Rows), maps.Clone(s.Images), slices.Clone(s.Box)
	c.Activity, c.slack = slices.Clone(s.Activity), slices.Clone(s.slack)
	return &c
}

// Enter narrows the system's case to that of a fact.
func (s *System) Enter(f *infer.Fact) {
	if f != nil && f.Case().Depth() > s.Case.Depth() {
		s.Case = f.Case()
	}
}

// Require adds a row, in any variables. Its fact may be nil.
func (s *System) Require(row Row) {
	if row.Fact == nil {
		return
	}
	s.Enter(row.Fact)
	row.Fact, row.form = s.Theory.Substitute(s.rounded(row.Fact), s.Images), &form{}
	s.Rows, s.changed = append(s.Rows, row), true
}

// Restrict adds a fact that serves to bound variables, which need not be free. It may be nil.
func (s *System) Restrict(bound *infer.Fact) {
	s.Enter(bound)
	v, _ := bound.Bound()
	if v == exact.None {
		if bound != nil && !s.refute(bound) && bound.Poly().Degree() > 1 {
			s.narrow(Row{}.restated(bound), s.Middle(bound.Poly().Variables()))
		}
		return
	}
	if s.tighten(bound); s.Images[v] != nil {
		s.Require(Row{Fact: bound, Name: "range", Use: scaled.Implied})
	}
}

// Below takes the hypothesis c - objective > 0.
func (s *System) Below(hypothesis *infer.Fact) {
	s.Enter(hypothesis)
	s.below, s.Reference = hypothesis, hypothesis.Poly().Add(s.Theory.Statement().Objective).Constant()
	s.setLevel(s.level)
}

// IsBelow reports whether only points under the value are left.
func (s *System) IsBelow(value poly.Rat) bool { return s.below != nil && s.Reference.Cmp(value) <= 0 }

// Cutoff returns the row -Goal > 0, whose fact is nil until Below is called.
func (s *System) Cutoff() Row { return s.cutoff }

func (s *System) setLevel(level *infer.Fact) {
	s.level = level
	goal := poly.Var(s.objective).Sub(level.Poly())
	if s.below == nil {
		s.Reference = goal.Constant()
	} else {
		minusOne := poly.Int(-1)
		s.cutoff = Row{Name: "cutoff", Use: scaled.Implied}.restated(s.Theory.Sum(infer.Product(s.below), infer.Product(level), infer.Scaled(minusOne, s.definition)))
		s.refute(s.cutoff.Fact)
	}
	s.Goal = infer.NewShape(goal.Sub(poly.Const(s.Reference)))
}

// Lift turns a bound on Goal into one on the objective. A contradiction stays one.
func (s *System) Lift(bound *infer.Fact) *infer.Fact {
	if bound == nil || bound.IsFalse() {
		return bound
	}
	return s.Theory.Sum(infer.Product(bound), infer.Product(s.level), infer.Scaled(poly.Int(-1), s.definition))
}

// refute keeps f if it is a contradiction, and reports whether the system has one.
func (s *System) refute(f *infer.Fact) bool {
	if s.Absurd == nil && f.IsFalse() {
		s.Absurd = f
	}
	return s.Absurd != nil
}

// tighten puts a bound in the box, and reports whether it is tighter than the one there.
func (s *System) tighten(bound *infer.Fact) bool {
	if s.refute(bound) || !s.Box.Tighten(s.rounded(bound)) {
		return false
	}
	v, _ := bound.Bound()
	lo, hi := s.Box[v].Lo, s.Box[v].Hi
	if lo == nil || hi == nil || lo.End().Cmp(hi.End()) < 0 {
		return true
	}
	if lo, hi = monic(lo), monic(hi); !s.refute(s.Theory.Sum(infer.Product(lo), infer.Product(hi))) && s.Images[v] == nil {
		s.Require(Row{Fact: s.Theory.Equate(lo, hi), Name: "range"})
	}
	return true
}

// rounded strengthens an inequality in integer variables alone.
func (s *System) rounded(f *infer.Fact) *infer.Fact {
	if f == nil || f.Relation() == infer.Zero || f.Poly().Degree() == 0 || f.Poly().DegreeIn(func(v int) bool { return !s.Theory.IsInteger(v) }) > 0 {
		return f
	}
	constant := f.Poly().Constant()
	content, _ := f.Poly().Sub(poly.Const(constant)).Primitive()
	if constant.Quo(content).IsInt() && f.Relation() != infer.Positive {
		return f
	}
	return s.Theory.Round(derive.Multiple(content.Abs().Inv(), f))
}

// monic scales a fact so that its first coefficient is 1 or -1.
func monic(f *infer.Fact) *infer.Fact {
	return derive.Multiple(f.Poly().Terms()[0].Coefficient.Abs().Inv(), f)
}

// Tighten reduces and propagates until little changes, and reports whether the system may have a solution.
func (s *System) Tighten() bool {
	const mostRounds = 6
	for range mostRounds {
		s.Reduce()
		if s.propagate() {
			s.changed = s.changed || s.hasSignedFactor()
		}
		if s.settle(); !s.changed || s.Absurd != nil {
			break
		}
	}
	s.Reduce()
	return s.Absurd == nil
}

// Drop removes rows, which leaves the system weaker.
func (s *System) Drop(needless func(Row) bool) {
	before := len(s.Rows)
	s.Rows = slices.DeleteFunc(s.Rows, needless)
	s.changed = s.changed || len(s.Rows) < before
}
