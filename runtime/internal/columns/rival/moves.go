package rival

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// moves is the steps of one unit in an integer of a linear follower. At a best reply, a
// constraint blocks every sum of steps that would gain, much as complementarity says.
type moves struct {
	steps []step // the most gainful first
	// bounds has the follower's inequalities, and then its equalities, which have no side.
	bounds     []form.Branch
	equalities int
	changes    []float64 // scratch, by bound
}

type step struct {
	variable        int
	direction, cost float64
	// effects has the changes to the bounds' sides.
	effects []simplex.Entry
}

func movesOf(p *form.Problem, d *form.Discrete) *moves {
	s := p.Theory.Statement()
	if d.Slacks == nil || !d.Lifting.Poly().IsZero() {
		return nil
	}
	m, effects := &moves{}, map[int][]simplex.Entry{}
	note := func(g poly.Poly, scale poly.Rat, bound form.Branch) {
		for _, t := range g.Terms() {
			v := exact.First(t.Monomial)
			effects[v] = append(effects[v], simplex.Entry{Column: len(m.bounds), Value: t.Coefficient.Quo(scale).Float()})
		}
		m.bounds = append(m.bounds, bound)
	}
	for i, link := range d.Slacks {
		g := s.Constraints[link.Constraint].Poly
		c := Condition{Poly: g.Sub(link.Shift.Poly()), link: &d.Slacks[i]}
		note(g, c.Poly.Terms()[0].Coefficient.Abs(), c.branch())
	}
	for _, j := range s.Followers[d.Follower].Constraints {
		if c := s.Constraints[j]; c.Equality {
			note(c.Poly, poly.Int(1), form.Branch{})
			m.equalities++
		}
	}
	costs := map[int]float64{}
	for _, e := range d.Value.Entries {
		costs[e.Column] = e.Value
	}
	for _, v := range d.Own.Integers {
		m.steps = append(m.steps, step{v, 1, costs[v], effects[v]}, step{v, -1, -costs[v], effects[v]})
	}
	slices.SortStableFunc(m.steps, func(a, b step) int { return cmp.Compare(a.cost, b.cost) })
	m.changes = make([]float64, len(m.bounds))
	return m
}

// open counts the bounds that the steps strain and a domain does not secure. It stops beyond most, or if x is not inside one.
func (m *moves) open(d *domain.Domain, x []float64, most int, steps ...*step) (count int) {
	for _, s := range steps {
		for _, e := range s.effects {
			m.changes[e.Column] += s.direction * e.Value
		}
	}
	for _, s := range steps {
		for _, e := range s.effects {
			change, b := m.changes[e.Column], m.bounds[e.Column]
			m.changes[e.Column], b.Limit = 0, b.Limit-change
			switch isEquality := e.Column >= len(m.bounds)-m.equalities; {
			case count > most || change == 0:
			case isEquality:
				count = math.MaxInt
			case change > 0 || d.Limits[b.Side] >= b.Limit:
			case isInside(d, b, x):
				count++
			default:
				count = math.MaxInt
			}
		}
	}
	return count
}

// Move returns an exchange of one or two steps that gains and is feasible at x, with the fewest open conditions, up to most. It may return nil.
func (f *Follower) Move(d *domain.Domain, x []float64, most int) *Exchange {
	const mostTries = 3000
	m := f.moves
	if m == nil || f.Interdicted() {
		return nil
	}
	var best []*step
	var loose []*step
	try := func(steps ...*step) {
		if count := m.open(d, x, most, steps...); count <= most {
			best, most = slices.Clone(steps), count-1
		}
	}
	for i := range m.steps {
		s := &m.steps[i]
		if side := form.SideOf(s.variable, -s.direction); side.At(x)-1 < d.Form.Box.Interval(s.variable).Scale(-s.direction).Lo-1e-6 {
			continue
		}
		if loose = append(loose, s); s.cost < 0 && most >= 0 {
			try(s)
		}
	}
	for i, tries := 0, 0; i < len(loose) && most > 0 && tries < mostTries; i++ {
		for _, other := range loose[i+1:] {
			if loose[i].cost+other.cost >= -1e-9 {
				break
			}
			tries++
			try(loose[i], other)
		}
	}
	if best == nil {
		return nil
	}
	q := infer.Reply{}
	for _, s := range best {
		q[s.variable] = poly.Var(s.variable).Add(poly.Const(poly.Int(int64(s.direction))))
	}
	return f.exchange(q, f.Slacks)
}
