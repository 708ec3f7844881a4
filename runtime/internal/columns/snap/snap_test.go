package snap_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/columns/snap"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

func TestPoint(t *testing.T) {
	m := infertest.New(t, "upper {\nvar a\nvar b\nminimize a + b\n}")
	atLeast := func(text string) snap.Condition { return snap.Condition{Poly: m.Poly(text)} }
	zero := func(text string) snap.Condition { return snap.Condition{Poly: m.Poly(text), Equality: true} }
	for name, c := range map[string]struct {
		task snap.Task
		want string
	}{
		"a vertex with a long denominator": {
			snap.Task{Conditions: []snap.Condition{atLeast("1000003*a - 1"), atLeast("b - 7*a")}, X: []float64{1 / 1000003.0, 7 / 1000003.0}},
			"[1/1000003 7/1000003] true",
		},
		"an integer is kept": {
			snap.Task{Conditions: []snap.Condition{zero("a*b - 1")}, X: []float64{1/99991.0 + 1e-13, 99991.00000001}, Whole: []int{1}},
			"[1/99991 99991] true",
		},
		"the least point of a face": {
			snap.Task{Conditions: []snap.Condition{atLeast("a + b - 1")}, X: []float64{0.67, 0.33}, Objective: m.Poly("a^2 + 2*b^2")},
			"[2/3 1/3] true",
		},
		"no point exists": {
			snap.Task{Conditions: []snap.Condition{zero("a - 1"), zero("a - 2")}, X: []float64{1, 0}},
			"[1 0] false",
		},
	} {
		if got := fmt.Sprint(c.task.Point()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAPointJustOutsideADiscIsMovedIn(t *testing.T) {
	disc := infertest.New(t, "upper {\nvar a\nvar b\nminimize a + b\n}").Poly("3 - a^2 - b^2")
	x := []float64{1.1, math.Sqrt(3-1.21) + 1e-9}
	point, isExact := snap.Task{Conditions: []snap.Condition{{Poly: disc}}, X: x}.Point()
	if room := point.Value(disc); !isExact || room.Sign() < 0 || room.Float() > 1e-8 {
		t.Errorf("the point %v has the room %v", point.Floats(), room.Float())
	}
}
