package sweep

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
)

func gridOf(t *testing.T, vary string) *grid {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "m.blv", []byte("param p = 1\nupper { var x; var A[2, 2]; minimize p*x + sum(A[1]) }"), compiler.Options{SkipArticle: true})
	if err != nil {
		t.Fatal(err)
	}
	var axis Axis
	if err := axis.UnmarshalText([]byte(vary)); err != nil {
		t.Fatal(err)
	}
	g, err := newGrid(program, []Axis{axis}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAxesAreExact(t *testing.T) {
	for vary, want := range map[string]string{
		"p=0:1:4": "0 1/3 2/3 1", "p=5": "5", "p=[3, -0.1]": "3 -1/10", "p=2:9:1": "2",
		"p=1e-3:10:5:log": "1/1000 1/100 1/10 1 10", "p=-8:-1:4:LOG": "-8 -4 -2 -1", "p=1/3:3:3:log": "1/3 1 3",
	} {
		g, got := gridOf(t, vary), ""
		for point := range g.size {
			got += " " + g.values(point)[0].String()
		}
		if got[1:] != want {
			t.Errorf("%s gives%s, want %s", vary, got, want)
		}
	}
}

func TestARowHandsOnItsPointToTheLastBit(t *testing.T) {
	g, result := gridOf(t, "p=1,2"), solving.Unsolved("")
	result.Variables = []runtime.Value{
		{Name: "x", Elements: []float64{1.0 / 3}},
		{Name: "A", Vector: true, Columns: 2, Elements: []float64{1e-300, -2.0 / 7, 1e22, 0}},
	}
	for _, format := range []table{newCSVTable(g), jsonLines{g}} {
		for status, want := range map[runtime.Status][]runtime.Value{runtime.Optimal: result.Variables, runtime.Feasible: nil} {
			result.Status = status
			line, _ := format.line(solved{1, g.values(1), result})
			if back, err := format.read(line); err != nil || !reflect.DeepEqual(back.start(), want) {
				t.Errorf("%s gives %v, %v", line, back.start(), err)
			}
		}
	}
}

func TestAnUnprovedValueCannotFlattenThePlot(t *testing.T) {
	chart := gridOf(t, "p=6,5,4,3,2,1").chart([]sample{
		{0, 1, runtime.Optimal}, {1, 2, runtime.Optimal}, {2, 1e9, runtime.Feasible},
		{3, 2.5, runtime.Feasible}, {4, 0, runtime.Infeasible}, {5, 3, runtime.Optimal},
	})
	var got []string
	for _, s := range chart.Series {
		if len(s.Points) > 0 {
			got = append(got, fmt.Sprintf("%s %v %.2g", s.Label, s.OnFrame, s.Points))
		}
	}
	want := []string{
		" false [{1 3} {2 NaN} {3 NaN} {4 NaN} {5 2} {6 1}]", "not proved optimal false [{3 2.5}]",
		"not proved, off the scale true [{4 1e+09}]", "infeasible true [{2 -1}]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the series are %q", got)
	}
}
