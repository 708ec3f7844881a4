package domain_test

import (
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

func TestUnitsFollowTheRangesUnlessThoseAreGenerous(t *testing.T) {
	m := infertest.New(t, `upper { var a in [2, 8], b in [-1e9, 1e9], c >= 1, n binary; minimize a + (b - 3)^2 + c + n }`)
	d := domain.Of(m.Statement())
	for v, want := range (interval.Box{{Lo: 2, Hi: 8}, {Lo: -1e9, Hi: 1e9}, {Lo: 1, Hi: math.Inf(1)}, {Lo: 0, Hi: 1}}) {
		if d.Box[v] != want {
			t.Errorf("range %d is %v, want %v", v, d.Box[v], want)
		}
	}
	if d.Units[0] != 3 || d.Centre(0) != 5 || d.Units[1] > 100 || d.Centre(2) != 1 {
		t.Errorf("units %v, with the centres %v and %v", d.Units, d.Centre(0), d.Centre(2))
	}
}

func TestVariationIgnoresShiftsScalesAndConstants(t *testing.T) {
	for _, source := range []string{
		`upper { var x in [-1, 1]; minimize x^2 + 3*x }`,
		`upper { var x in [-1, 1]; minimize x^2 + 3*x + 1e9 }`,
		`upper { var x in [999999, 1000001]; minimize (x - 1e6)^2 + 3*(x - 1e6) }`,
		`upper { var x in [-0.001, 0.001]; minimize (1000*x)^2 + 3000*x }`,
	} {
		s := infertest.New(t, source).Statement()
		if got := domain.Of(s).Variation(s.Objective, domain.Every); math.Abs(got-4) > 1e-9 {
			t.Errorf("%s varies by %v, want 4", source, got)
		}
	}
}

func TestATinyViolationAtADoubleRootIsFar(t *testing.T) {
	m := infertest.New(t, `upper { var x in [-1, 1]; minimize x; x^2 <= 0 }`)
	d := domain.Of(m.Statement())
	if on, off := d.Distance(m.Statement(), m.Point("0")), d.Distance(m.Statement(), m.Point("1e-7")); on != 0 || off < 1e-8 || off > 1e-6 {
		t.Errorf("the distances are %v and %v, want 0 and about 1e-7", on, off)
	}
}
