package ranges_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/ranges"
)

func TestRanges(t *testing.T) {
	for constraints, want := range map[string]string{
		"y >= 0; 2*y[1] + y[2] <= 3*x[1]":        "[0, 3]",
		"sumsq(y) <= 9":                          "[-3, 3]",
		"sumsq(y) <= 2":                          "[-70711/50000, 70711/50000]",
		"sumsq(y - 10) <= x[1]^2":                "[8, 12]",
		"(y[1] - y[2])^2 + y[2]^2 <= 1":          "[-70711/50000, 70711/50000]",
		"y[1]^3 >= -8; y[1]^2 >= 9":              "[3, <nil>]",
		"y[1]*y[2] <= 6; y[2] >= 2; y[1] >= 0":   "[0, 3]",
		"y[1]*x[1] <= 6; y[1] >= 0":              "[0, <nil>]", // x[1] may be zero
		"0 <= y[1] <= p":                         "[0, <nil>]",
		"y[1] <= y[2] <= x[2]/1e9; y[1] >= -1e9": "[-1000000000, 1/500000000]",
	} {
		p := fixture.Follower(t, constraints)
		ranges.Set(t.Context(), &p.Problem)
		if got := fmt.Sprintf("[%v, %v]", p.Variables[2].Lo, p.Variables[2].Hi); got != want {
			t.Errorf("%s: y[1] is in %s, want %s", constraints, got, want)
		}
	}
}

func TestAnUpperConstraintDoesNotBoundAReply(t *testing.T) {
	p := fixture.Of(t, "upper { var x in [0, 5]; minimize y; y <= 1 }; lower { var y; minimize -y; y <= x }")
	box := ranges.Set(t.Context(), &p.Problem)
	_, onU := box.Bounds(1)
	if _, ofReplies := box.Replies(t.Context(), &p.Problem).Bounds(1); fmt.Sprint(onU, ofReplies) != "1 5" {
		t.Errorf("y is at most %v on U, and %v in a reply", onU, ofReplies)
	}
}
