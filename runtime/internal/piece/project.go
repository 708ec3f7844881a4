package piece

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Visible returns the rows with the hidden multipliers projected out, as of the last Reduce.
func (s *System) Visible() []Row { return s.visible }

// project eliminates the hidden multipliers that are left, by Fourier and Motzkin's
// method. Where that would make many rows it makes none, which is a weaker relaxation.
func (s *System) project() {
	s.visible = make([]Row, 0, len(s.Rows))
	var open []Row
	for _, row := range s.Rows {
		isProduct := func(t poly.Term) bool { return t.Monomial.Degree() > 1 && exact.Mentions(t.Monomial, s.isHidden) }
		switch {
		case row.Poly().DegreeIn(s.isHidden) == 0:
			s.visible = append(s.visible, row)
		case row.Relation() != infer.Zero && !slices.ContainsFunc(row.Poly().Terms(), isProduct):
			open = append(open, row)
		}
	}
	for len(open) > 0 {
		open = s.projectOut(s.cheapest(open), open)
	}
}

// cheapest returns the hidden variable whose elimination makes the fewest rows.
func (s *System) cheapest(rows []Row) int {
	above, below := make([]int, len(s.kinds)), make([]int, len(s.kinds))
	for _, row := range rows {
		for _, t := range row.Poly().Terms() {
			if v := exact.First(t.Monomial); v != exact.None && s.isHidden(v) && t.Coefficient.Sign() > 0 {
				above[v]++
			} else if v != exact.None && s.isHidden(v) {
				below[v]++
			}
		}
	}
	best := exact.None
	for v := range above {
		if above[v]+below[v] > 0 && (best == exact.None || above[v]*below[v] < above[best]*below[best]) {
			best = v
		}
	}
	return best
}

func (s *System) projectOut(v int, rows []Row) (left []Row) {
	const mostNewRows = 12
	var above, below []Row
	rate := func(r Row) poly.Rat { return r.Poly().Coefficient(poly.Power(v, 1)) }
	for _, row := range rows {
		switch rate(row).Sign() {
		case 1:
			above = append(above, row)
		case -1:
			below = append(below, row)
		default:
			left = append(left, row)
		}
	}
	if len(above)*len(below) > mostNewRows {
		return left
	}
	for _, a := range above {
		for _, b := range below {
			sum := s.Theory.Sum(infer.Scaled(rate(a).Inv(), a.Fact), infer.Scaled(rate(b).Inv().Neg(), b.Fact))
			row := Row{Name: "multipliers", Use: max(a.Use, b.Use, scaled.Required)}.restated(sum)
			switch {
			case s.refute(sum) || sum.Poly().Degree() == 0:
			case sum.Poly().DegreeIn(s.isHidden) > 0:
				left = append(left, row)
			default:
				s.visible = append(s.visible, row)
			}
		}
	}
	return left
}
