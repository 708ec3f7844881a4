package ipm

import "math"

// The diagonal of the Schur complement is raised by a share, the damping, that
// refinement undoes. It grows whenever rounding makes the matrix indefinite: a
// factor with pivots of mere noise magnifies errors without limit.
const (
	leastDamping  = 2e-15
	dampingGrowth = 16.0
	mostDamping   = 1e-10
)

// lostPivot is the share of its diagonal entry below which a pivot is noise.
const lostPivot = 1e-15

// Factor assembles and factors the Schur complement. It must precede Advance
// and Project.
func (s *Solver) Factor() {
	for !s.factored {
		s.factored = s.factor(s.Z, s.w, s.damping, 0) || s.damping >= mostDamping || s.team.Cancelled()
		if !s.factored {
			s.damping *= dampingGrowth
		}
	}
}

// factor reports whether it lost no pivot.
func (s *Solver) factor(z, w []float64, damping, shift float64) bool {
	s.factored = false
	s.schur.Assemble(z, w)
	m := s.schur.Matrix
	for i := range m.Rows {
		diagonal := &m.Row(i)[i]
		s.floor[i] = lostPivot * math.Abs(*diagonal)
		*diagonal += damping**diagonal + shift
	}
	return s.team.CholeskySkipping(m, s.floor)
}

// solve overwrites x with M⁻¹·x.
func (s *Solver) solve(x []float64) {
	s.team.SolveLower(s.schur.Matrix, x)
	s.team.SolveUpper(s.schur.Matrix, x)
}
