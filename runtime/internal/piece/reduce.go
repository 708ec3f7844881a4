package piece

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Reduce simplifies the rows, exactly.
func (s *System) Reduce() {
	const mostPasses = 100
	if !s.changed {
		return
	}
	for pass := 0; s.changed && s.Absurd == nil && pass < mostPasses; pass++ {
		s.changed = false
		if s.merge(); s.Absurd == nil && !s.eliminate() && !s.lowerDegrees() {
			s.removeFactors()
		}
	}
	if s.changed = false; s.Absurd == nil {
		s.project()
	}
}

// replace gives row i another fact, unless that is nil, and reports whether it did.
func (s *System) replace(i int, f *infer.Fact) bool {
	if f == nil {
		return false
	}
	s.Rows[i], s.changed = s.Rows[i].restated(f), true
	return true
}

// merge decides constant rows, and merges rows that are multiples of one polynomial.
func (s *System) merge() {
	type shape struct {
		lead, last    poly.Monomial
		middle, ratio float64 // coefficients, over the leading one
	}
	alike := make(map[shape][]int, len(s.Rows))
	kept := s.Rows[:0]
	for _, row := range s.Rows {
		terms := row.Poly().Terms()
		if s.refute(row.Fact) || row.Poly().Degree() == 0 {
			continue
		}
		lead, middle, last := terms[0], terms[len(terms)/2], terms[len(terms)-1]
		key := shape{lead.Monomial, last.Monomial, middle.Coefficient.Quo(lead.Coefficient).Float(), last.Coefficient.Quo(lead.Coefficient).Float()}
		if !slices.ContainsFunc(alike[key], func(i int) bool { return s.absorb(&kept[i], row) }) {
			alike[key], kept = append(alike[key], len(kept)), append(kept, row)
		}
	}
	s.Rows = kept
}

// absorb merges a row into one that is a multiple of it, and reports whether it was.
func (s *System) absorb(into *Row, row Row) bool {
	ratio, is := derive.Ratio(row.Poly(), into.Poly())
	if !is {
		return false
	}
	ours, theirs := into.Relation(), row.Relation()
	switch opposite := ratio.Sign() < 0; {
	case (ours == infer.Positive || theirs == infer.Positive) && (ours == infer.Zero || (opposite && theirs != infer.Zero)):
		s.refute(s.Theory.Sum(infer.Product(row.Fact), infer.Scaled(ratio.Neg(), into.Fact)))
	case ours == infer.Positive && theirs == infer.Zero:
		s.refute(s.Theory.Sum(infer.Product(into.Fact), infer.Scaled(ratio.Inv().Neg(), row.Fact)))
	case ours == infer.Zero:
	case theirs == infer.Zero || theirs == infer.Positive:
		*into = into.restated(row.Fact)
	case opposite:
		*into = into.restated(s.Theory.Equate(into.Fact, derive.Multiple(ratio.Abs().Inv(), row.Fact)))
	}
	into.Fleeting = into.Fleeting && row.Fleeting
	if into.Use = min(into.Use, row.Use); into.Until != row.Until {
		into.Until = 0
	}
	return true
}

// eliminate solves equalities for their pivots, and reports whether there was any.
func (s *System) eliminate() bool {
	solved := infer.Images{}
	var order []int
	for _, row := range s.Rows {
		if row.Relation() != infer.Zero || s.pivot(row) == exact.None {
			continue
		}
		row.Fact = s.Theory.Substitute(row.Fact, solved)
		if v := s.pivot(row); v != exact.None {
			image := derive.Multiple(row.Poly().Coefficient(poly.Power(v, 1)).Inv(), row.Fact)
			s.compose(solved, infer.Images{v: image})
			order = append(order, v)
		}
	}
	if len(order) == 0 {
		return false
	}
	for _, v := range order {
		for _, bound := range []*infer.Fact{s.Box[v].Lo, s.Box[v].Hi} {
			if bound != nil && !s.isHidden(v) {
				s.Rows = append(s.Rows, Row{Name: "range", Use: scaled.Implied}.restated(bound))
			}
		}
	}
	s.compose(s.Images, solved)
	for i, row := range s.Rows {
		s.replace(i, s.Theory.Substitute(row.Fact, solved))
	}
	if level := s.Theory.Substitute(s.level, solved); level != s.level {
		s.setLevel(level)
	}
	return true
}

func (s *System) compose(images, later infer.Images) {
	for v, image := range images {
		images[v] = s.Theory.Substitute(image, later)
	}
	for v, image := range later {
		images[v] = image
	}
}

// pivot chooses the variable for which to solve an equality. A multiplier with no range comes first, and
// is the only choice if the row is not linear, until Untangle. Next is the one that moves it most, so that the image is well scaled.
func (s *System) pivot(row Row) int {
	const unrangedFirst = 1e6
	p := row.Poly()
	linear, best, bestRank, bestWeight := p.Degree() == 1, exact.None, 0, 0.0
	for _, t := range p.Terms() {
		if t.Monomial.Degree() != 1 {
			continue
		}
		v, rank := exact.First(t.Monomial), 0
		switch {
		case s.kinds[v] == hidden:
			rank = 3
		case (s.kinds[v] == priced || (s.untangled && p.Degree() == 2 && !s.Theory.IsInteger(v))) && !s.Box.Interval(v).Bounded():
			rank = 2
		case !linear:
			continue
		case !s.Theory.IsInteger(v):
			rank = 1
		}
		if !linear && (row.Use != scaled.Required || p.Derivative(v).Degree() > 0 || (rank < 3 && p.DegreeIn(s.isHidden) > 0)) {
			continue
		}
		weight := math.Abs(t.Coefficient.Float()) * min(s.Box.Interval(v).Width(), unrangedFirst*s.Units[v])
		if best == exact.None || cmp.Or(rank-bestRank, cmp.Compare(weight, bestWeight)) >= 0 {
			best, bestRank, bestWeight = v, rank, weight
		}
	}
	return best
}

// lowerDegrees replaces each row, and the goal, by its remainder modulo the equalities if that has a lower degree.
func (s *System) lowerDegrees() (lowered bool) {
	var equalities []int
	for i, row := range s.Rows {
		if row.Relation() == infer.Zero && row.Use == scaled.Required && row.Poly().DegreeIn(s.isHidden) == 0 {
			equalities = append(equalities, i)
		}
	}
	for i, row := range s.Rows {
		// An inequality's factors are worth more than a lower degree.
		if f := s.remainder(row.Fact, equalities); f != nil && (row.Relation() == infer.Zero || f.Poly().Degree() < 2 || row.factors() == nil) {
			return s.replace(i, f)
		}
	}
	for _, i := range equalities {
		for _, j := range equalities {
			if f := sparser(s.Rows[i].Fact, s.Rows[j].Fact); f != nil {
				return s.replace(i, f)
			}
		}
	}
	if level := s.remainder(s.level, equalities); level != nil {
		s.setLevel(level)
	}
	return false
}

// remainder returns f less multiples of the equalities, or nil unless that lowers its degree.
func (s *System) remainder(f *infer.Fact, equalities []int) *infer.Fact {
	const mostSteps = 12
	p, isOrdinary := f.Poly(), func(v int) bool { return v != s.objective }
	degree, terms := p.DegreeIn(isOrdinary), []infer.Term{infer.Product(f)}
	for step := 0; degree > 1 && p.Degree() >= degree && step < mostSteps; step++ {
		at := slices.IndexFunc(equalities, func(i int) bool {
			_, divides := p.Terms()[0].Monomial.Quo(s.Rows[i].Poly().Terms()[0].Monomial)
			return divides && s.Rows[i].Fact != f
		})
		if at < 0 {
			return nil
		}
		var quotient poly.Poly
		quotient, p = p.Divide(s.Rows[equalities[at]].Poly())
		terms = append(terms, infer.Multiple(quotient.Neg(), s.Rows[equalities[at]].Fact))
	}
	if p.DegreeIn(isOrdinary) >= degree {
		return nil
	}
	return s.Theory.Sum(terms...)
}

// sparser returns an equality less a multiple of another, if that has at most half its terms. A change of variables can hide a simple row so.
func sparser(f, other *infer.Fact) *infer.Fact {
	terms, theirs := f.Poly().Terms(), other.Poly().Terms()
	if f == other || len(terms) < 3 || terms[0].Monomial != theirs[0].Monomial || 2*len(theirs) < len(terms) {
		return nil
	}
	ratio := terms[0].Coefficient.Quo(theirs[0].Coefficient)
	if 2*len(f.Poly().Sub(other.Poly().Scale(ratio)).Terms()) > len(terms) {
		return nil
	}
	return f.Theory().Sum(infer.Product(f), infer.Scaled(ratio.Neg(), other))
}
