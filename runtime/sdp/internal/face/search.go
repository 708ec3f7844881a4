package face

import (
	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/ipm"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
)

const (
	// An error of roughError is enough to tell a null space of simple fractions.
	// Any other takes all the digits there are, down to fineError.
	roughError = 1e-7
	fineError  = 1e-14
	// Below stallError, a step that leaves slowStep of the error ends the search.
	// One that is well posed gains digits at each.
	stallError = 1e-4
	slowStep   = 0.7
)

// Search looks for the least face that one recession exposes, in at most the
// given number of iterations. It returns the face, or nil, and how many it took.
//
// Without its constants the program has the recessions for its optima, and an
// interior-point method ends amid them, where the rank is greatest.
func Search(p *lmi.Program, team *dense.Team, limit int) (f *Face, iterations int) {
	cone := *p
	cone.Constant = make([]float64, len(p.Constant))
	s, previous := ipm.New(&cone, team), 0.0
	for ; ; iterations++ {
		m := s.Measure()
		now := max(m.PrimalError, m.DualError)
		last := iterations >= limit || now <= fineError || iterations > 0 && now > slowStep*previous
		if previous = now; now <= roughError || last && now <= stallError {
			if f = restrict(p, s.Y); f == nil || f.simple || last {
				break
			}
		}
		if iterations >= limit {
			break
		}
		s.Factor()
		// A dual point inside the cone, and well clear of rounding, rules recessions out.
		if now > stallError && s.Project(s.Tau) != nil || !s.Advance() {
			break
		}
	}
	return f.finish(team), iterations
}
