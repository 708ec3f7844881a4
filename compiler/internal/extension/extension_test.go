package extension_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/extension"
	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/work"
)

func TestEachSetGetsItsTemplate(t *testing.T) {
	for constraints, want := range map[string]string{
		"sumsq(y) <= 1":            "[constant] [] z[1]; z[2]",
		"0 <= y <= x":              "[box box] [] x[1]*mu[1]; x[2]*mu[2]",
		"y >= 0; sum(y) <= x[1]":   "[simplex] [] x[1]*mu[1]; x[1]*mu[2]",
		"sumsq(y) <= (x[1] + 1)^2": "[ball] [] x[1]*s[1] + s[1]; x[1]*s[2] + s[2]",
		"prod(y) >= x[1]":          "[none] [0] z[1]; z[2]",
	} {
		p := fixture.Follower(t, constraints)
		extension.Set(t.Context(), &p.Problem, p.Regions(t.Context()).U, 1, algebra.Fresh(p.Model))
		if got := fmt.Sprint(p.Extension.Kinds, p.Extension.Unproved, " ", p.Format(p.Extension.Q...)); got != want {
			t.Errorf("%s: got %s, want %s", constraints, got, want)
		}
	}
}

func TestTheExtensionIsConstantAndUnprovedWhenTheBudgetEnds(t *testing.T) {
	p := fixture.Follower(t, "y >= 0; sum(y) <= x[1]")
	extension.Set(work.Capped(t.Context(), 3), &p.Problem, p.Regions(t.Context()).U, 1, algebra.Fresh(p.Model))
	if got := fmt.Sprint(p.Extension.Kinds, p.Extension.Unproved); got != "[none] [2]" {
		t.Errorf("got %s", got)
	}
}
