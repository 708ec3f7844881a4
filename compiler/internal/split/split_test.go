package split_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/split"
)

func TestIndependentPartsAreSplit(t *testing.T) {
	for objectives, want := range map[[2]string]int{
		{"dot(x, y)", "sumsq(y - x)"}:             3,
		{"dot(x, y) + x[1]*x[2]", "sumsq(y - x)"}: 2,
		{"dot(x, y)", "sumsq(y - x) + prod(x)"}:   3, // what is free of y does not matter to the follower
		{"dot(x, y)", "sumsq(y - x) + prod(y)"}:   1,
	} {
		source := fmt.Sprintf("upper { var x[3] in [0, 1]; minimize %s }; lower { var y[3] in [0, 1]; minimize %s }", objectives[0], objectives[1])
		if got := len(split.Parts(fixture.Of(t, source).Problem)); got != want {
			t.Errorf("%q: got %d parts, want %d", objectives, got, want)
		}
	}
}

func TestGroupsShareNoConstraint(t *testing.T) {
	p := fixture.Of(t, "upper { var x; minimize x }; lower { var y[4]; minimize prod(y); y[1] + y[3] <= x; y[2] <= x; y[3] >= 0 }")
	var got []string
	for _, g := range split.Groups(&p.Problem) {
		got = append(got, fmt.Sprint(g.Variables, g.Constraints))
	}
	if want := []string{"[1 3] [0 2]", "[2] [1]", "[4] []"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
