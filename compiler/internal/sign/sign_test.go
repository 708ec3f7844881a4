package sign_test

import (
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestProvesWhatHoldsAndNothingElse(t *testing.T) {
	region := fixture.Follower(t, "y >= 0; sum(y) <= x[1]").Regions(t.Context()).U
	for expression, want := range map[string]bytecode.Sign{
		"x[1] + 1":                    bytecode.Positive,
		"p^2 + y[1] + 1":              bytecode.Positive,
		"x[1] - y[1]":                 bytecode.Nonnegative,
		"y[2]*(x[1] - y[1])":          bytecode.Nonnegative,
		"(y[1] - x[2])^2":             bytecode.Nonnegative,
		"x[2] - y[1]":                 bytecode.Unsigned,
		"x[1] - sum(y) - 1e-30":       bytecode.Unsigned,
		"p + 1":                       bytecode.Unsigned,
		"(y[1] - x[2])^2 - y[2]/1e12": bytecode.Unsigned,
	} {
		for _, asked := range []bytecode.Sign{bytecode.Nonnegative, bytecode.Positive} {
			why, proved := region.Proves(work.New(t.Context(), 100_000), fixture.Poly(t, expression), asked)
			if proved != (asked <= want) || proved && why == "" {
				t.Errorf("%s, asked for sign %d: proved is %t, as %q", expression, asked, proved, why)
			}
		}
	}
}

func TestRepliesAreNotBoundByUpperConstraints(t *testing.T) {
	regions := fixture.Of(t, "upper { var x; minimize y; y >= 1 }; lower { var y; minimize y; y >= x }").Regions(t.Context())
	_, onU := regions.U.Proves(work.New(t.Context(), 10_000), poly.Var(1), bytecode.Positive)
	if _, onReplies := regions.Replies.Proves(work.New(t.Context(), 10_000), poly.Var(1), bytecode.Positive); !onU || onReplies {
		t.Errorf("y > 0 is proved on U: %t, and of replies: %t", onU, onReplies)
	}
}
