package separate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/separate"
)

// conclude places a cut on the side of each condition where it holds.
func conclude(s *piece.System, cut *separate.Cut) *infer.Fact {
	p := cut.In(s)
	if p == nil {
		return nil
	}
	var facts []*infer.Fact
	for _, condition := range p.Conditions {
		_, holds := s.Theory.Split(s.Case, condition.Neg())
		s.Enter(holds)
		facts = append(facts, holds)
	}
	return p.Conclude(facts)
}

func TestARivalsCutsRemoveThePointAndKeepABestReply(t *testing.T) {
	for _, c := range []struct {
		kind, leader, lower string
		point, rival, best  []string
	}{
		{"constant", "[0, 1]", "var y in [-1, 3]; minimize -y^2 - x*y", []string{"1/2", "-1"}, []string{"1/2", "3"}, []string{"1", "3"}},
		{"local", "[1, 2]", "var y >= -1; minimize -y^2; y <= 2*x", []string{"1", "-1"}, []string{"1", "2"}, []string{"2", "4"}},
		{"interior", "[1, 2]", "var y >= -1; minimize -y^2; y <= 2*x", []string{"1", "-1"}, []string{"1", "2"}, []string{"3/2", "3"}},
		{"mirror", "[0, 1]", "var y in [-2, 2]; minimize (y^2 - 1)^2 + x*(y^3 - 3*y)", []string{"1/2", "-1"}, []string{"1/2", "1"}, []string{"0", "-1"}},
		{"local", "[7.9, 8.1]", "var y in [-1, 3]; minimize -y^2; y^3 <= x", []string{"8", "-1"}, []string{"8", "2"}, []string{"(401/200)^3", "401/200"}},
	} {
		m := infertest.New(t, "upper { var x in "+c.leader+"; minimize y }\nlower { "+c.lower+" }")
		m = m.Watching(infertest.At(t, m.Point(c.best...)))
		s, point, rival := piece.New(m.Theory), m.Point(c.point...), m.Point(c.rival...)
		s.Tighten()
		f := m.Statement().Followers[0].Objective
		cuts := separate.New(&load.Part{Statement: m.Statement()}, s.Domain).Cuts(point, follower.Rival{ForAll: -1, Point: rival, Gain: point.Value(f).Sub(rival.Value(f)).Float()})
		at := slices.IndexFunc(cuts, func(cut *separate.Cut) bool { return cut.Kind == c.kind })
		if at < 0 {
			t.Fatalf("%s: none of %d cuts is %s", c.lower, len(cuts), c.kind)
		}
		row := conclude(s, cuts[at])
		m.Recheck(row)
		if !cuts[at].Refutes(point.Floats(), 1e-3, separate.Nearly) || point.Value(row.Poly()).Sign() >= 0 {
			t.Errorf("%s: the %s cut %s keeps the point", c.lower, c.kind, infertest.Show(row))
		}
	}
}

// The rival's t is 2^1.5, which a float only comes near.
func TestARivalWithAnIrrationalLiftedValueAtABoundGivesACut(t *testing.T) {
	m := infertest.New(t, `upper { var x in [0, 1]; minimize y }
		lower { var y in [0, 2], t in [0, 3]; minimize x*y - t; t^2 == y^3 }`)
	s, point, rival := piece.New(m.Theory), m.Point("1", "0", "0"), m.Point("1", "2", "0")
	s.Tighten()
	rival[2] = poly.FromFloat(math.Sqrt(8))
	for _, cut := range separate.New(&load.Part{Statement: m.Statement()}, s.Domain).Cuts(point, follower.Rival{ForAll: -1, Point: rival, Gain: math.Sqrt(8) - 2}) {
		if row := conclude(s.Clone(), cut); row != nil && point.Value(row.Poly()).Sign() < 0 {
			m.Recheck(row)
			return
		}
	}
	t.Error("no cut removes the point")
}

func TestSomeCutsConcedeNothingOnAWideBox(t *testing.T) {
	for _, c := range []struct {
		name, source string
		point        []string
		rival        follower.Rival
		moved        []string
	}{
		{"a quotient", `upper { var x in [0, 100]; minimize x }
			lower { var y in [0, 2], t in [-999, 999]; minimize t; t*(x + y + 1) == 5 - y }`,
			[]string{"1", "0", "5/2"}, follower.Rival{ForAll: -1, Gain: 1.75}, []string{"1", "2", "3/4"}},
		{"a disc that moves and grows", `upper {
				var c in [-100, 100], r in [0, 100]; minimize -r
				for all z[2] where (z[1] - c)^2 + z[2]^2 <= r^2 { sumsq(z + [3, 4]) <= 1 }
			}`,
			[]string{"0", "5", "0", "0"}, follower.Rival{Follower: -1, Gain: 99}, []string{"0", "5", "3", "4"}},
	} {
		m := infertest.New(t, c.source)
		s, point := piece.New(m.Theory), m.Point(c.point...)
		s.Tighten()
		c.rival.Point = m.Point(c.moved...)
		if !slices.ContainsFunc(separate.New(&load.Part{Statement: m.Statement()}, s.Domain).Cuts(point, c.rival), func(cut *separate.Cut) bool {
			if p := cut.In(s); p == nil || p.Allowance > 0 || slices.ContainsFunc(p.Conditions, func(g poly.Poly) bool { return s.Nonnegative(g) == nil }) {
				return false
			}
			row := conclude(s.Clone(), cut)
			return row != nil && point.Value(row.Poly()).Sign() < 0
		}) {
			t.Errorf("%s: no cut removes the point on the whole box", c.name)
		}
	}
}
