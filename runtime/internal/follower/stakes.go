package follower

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// stakes is what the others would lose if the true reply were not the one being checked.
// A tiny gain for the follower can be a large loss for the leader, so no tolerance on
// the follower's objective is enough: a near tie is harmless only if it changes none of this.
type stakes struct {
	reply *reply
	once  sync.Once
	// objective is the change in the leader's, which may be up to tolerance.
	objective *scaled.Shifter
	tolerance float64
	limits    []limit
	// shared has the variables that another follower's problem, or a for-all constraint, depends on.
	shared []int
	units  []float64

	// tied says that a reply which matters was taken for a tie.
	tied atomic.Bool

	mutex sync.Mutex
	worst float64
	// breaks says that some box may break a constraint.
	breaks bool
}

// limit is a constraint of the leader, with the values that count as meeting it.
type limit struct {
	*scaled.Shifter
	allowed interval.Interval
}

func (r *reply) newStakes() *stakes { return &stakes{reply: r} }

func (s *stakes) prepare() {
	r := s.reply
	st, inPart := r.Statement, make(map[int]int, len(r.own))
	for i, v := range r.part.Origin.Variables {
		inPart[v] = i
	}
	isInPart := func(v int) bool { _, is := inPart[v]; return is }
	change := r.part.Restrict(st.Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, isInPart) }), r.point)
	s.objective, _ = scaled.NewShifter(change.Sub(poly.Const(r.own.Value(change))), nil)
	s.tolerance, s.units = r.Settings.Tolerance(r.best.Value)/float64(4*r.parts), domain.Of(r.part).Units
	share := func(p poly.Poly) {
		for _, v := range p.Variables() {
			if isInPart(v) {
				s.shared = append(s.shared, inPart[v])
			}
		}
	}
	for _, c := range st.Constraints {
		if c.Owner == r.follower || c.Poly.DegreeIn(isInPart) == 0 {
			continue
		}
		shifter, err := scaled.NewShifter(r.part.Restrict(c.Poly, r.point), nil)
		if err != nil || c.Owner != statement.Leader {
			share(c.Poly)
			continue
		}
		allowed := interval.Point(0).Widen(statement.FeasibilityTolerance * min(max(1, r.point.Size(c.Poly).Float()), s.variation(c.Poly)))
		if !c.Equality {
			allowed.Hi = math.Inf(1)
		}
		s.limits = append(s.limits, limit{shifter, allowed})
	}
	for k, f := range st.Followers {
		if k != r.follower {
			share(f.Objective)
		}
	}
	for _, all := range st.ForAlls {
		for _, c := range append(all.Where[:len(all.Where):len(all.Where)], all.Body...) {
			share(c.Poly)
		}
	}
}

func (s *stakes) variation(p poly.Poly) float64 {
	r := s.reply
	return domain.Domain{Box: interval.Space(len(s.units)), Units: s.units}.Variation(r.part.Restrict(p, r.point), domain.Every)
}

// harmless reports whether every reply in a box is, to the others, as good as the one being checked.
func (s *stakes) harmless(box interval.Box) bool {
	if !s.reply.holds {
		return true // only rivals are of use
	}
	s.once.Do(s.prepare)
	box = box[:len(s.reply.own)]
	loss, breaks := math.Inf(1), false
	if s.objective != nil {
		loss = s.objective.Range(box).Magnitude()
	}
	for _, l := range s.limits {
		values := l.Range(box)
		breaks = breaks || values.Meet(l.allowed) != values
	}
	for _, v := range s.shared {
		breaks = breaks || box[v].Meet(interval.Point(s.reply.own[v].Float()).Widen(statement.FeasibilityTolerance*s.units[v])) != box[v]
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.worst, s.breaks = max(s.worst, loss), s.breaks || breaks
	return loss <= s.tolerance && !breaks
}

const assumedTie = "another reply of the follower is as good to about 36 digits, and is taken to tie; if it is better, the objective may differ"

// caveats says what a near tie that was not settled may cost.
func (s *stakes) caveats() []string {
	text := "the follower has other replies that are nearly as good, and could not be ranked; at the true one, the objective may differ"
	if s.worst < math.MaxFloat64 {
		text += fmt.Sprintf(" by up to %.3g", s.worst)
	}
	if s.breaks {
		text += ", and a constraint may fail"
	}
	return []string{text}
}
