package search

import (
	"testing"

	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

func TestOnlyASearchLongAdriftGivesUp(t *testing.T) {
	m := infertest.New(t, "upper { var x; minimize x }")
	s := m.Statement()
	for _, c := range []struct {
		best           string
		adrift, visits int
		want           bool
	}{{"-1e6", 100, 1000, true}, {"-1e6", 0, 1000, false}, {"-1e6", 500, 1000, false}, {"-10", 100, 1000, false}} {
		v := &visit{
			shared: &shared{horizon: horizon{{size: 1e7}}}, cell: tree.NewRoot[*node](infer.New(s, infer.Options{}), s.Objective),
			best: &tree.Incumbent{Point: m.Point(c.best)}, adrift: c.adrift, visits: c.visits,
		}
		if got := v.givesUp(); got != c.want {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}
