package sdp_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/sdp"
)

func read(t testing.TB, text string) *sdp.Problem {
	t.Helper()
	p, err := sdp.Read(strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return p
}

func write(t testing.TB, p *sdp.Problem, comments ...string) string {
	t.Helper()
	var text strings.Builder
	if err := sdp.Write(&text, p, comments...); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestWriteMergesAndSortsEntries(t *testing.T) {
	p := &sdp.Problem{Cost: plainProblem.Cost, Blocks: []sdp.Block{
		{Size: 2, Entries: []sdp.Entry{{2, 1, 1, 0.5}, {0, 1, 0, -3}, {1, 0, 1, 4}, {1, 0, 0, 1}, {0, 0, 1, 2}, {1, 1, 0, -4}}},
		plainProblem.Blocks[1],
	}}
	if got, want := write(t, p, "one\n3 lines", "two"), "* one\n* 3 lines\n* two\n"+plainFile; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestRoundTripKeepsEveryBit(t *testing.T) {
	values := []float64{1.0 / 3, -math.Pi * 1e21, math.MaxFloat64, math.SmallestNonzeroFloat64, 123456789012}
	p := &sdp.Problem{Cost: values, Blocks: []sdp.Block{{Size: 3}}}
	for i, v := range values {
		p.Blocks[0].Entries = append(p.Blocks[0].Entries, sdp.Entry{Matrix: i, Row: i % 2, Col: 2, Value: v})
	}
	if got := read(t, write(t, p)); !reflect.DeepEqual(got, p) {
		t.Errorf("got %+v, want %+v", got, p)
	}
}

func TestProblemOfZerosCanBeReadBack(t *testing.T) {
	p := &sdp.Problem{Cost: []float64{1}, Blocks: []sdp.Block{{Size: 2}}}
	if got := solve(t, read(t, write(t, p)), sdp.Settings{}); got.Status != sdp.DualInfeasible {
		t.Errorf("got %v", got.Status)
	}
}

func TestWriteRefusesWhatTheFormatLacks(t *testing.T) {
	for want, p := range map[string]*sdp.Problem{
		"no equalities":    {Cost: plainProblem.Cost, Blocks: plainProblem.Blocks, Equalities: []sdp.Equality{{}}},
		"needs an unknown": {Blocks: []sdp.Block{{Size: 1}}},
		"no empty blocks":  {Cost: []float64{1}, Blocks: []sdp.Block{{}}},
		"cost 0 is NaN":    {Cost: []float64{math.NaN()}},
		"add up to +Inf":   {Cost: []float64{1}, Blocks: []sdp.Block{{Size: 1, Entries: []sdp.Entry{{1, 0, 0, 1e308}, {1, 0, 0, 1e308}}}}},
	} {
		var text strings.Builder
		if err := sdp.Write(&text, p); err == nil || !strings.Contains(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %q", err, text.Len(), want)
		}
	}
}

func TestEliminateKeepsTheOptimum(t *testing.T) {
	for seed := range 12 {
		program, _ := complementarityProgram(seeded(seed), 2+seed%3, 1, seed%2)
		p := program.relax(2, 1)
		reduced, offset, err := sdp.Eliminate(p)
		if err != nil {
			t.Fatal(err)
		}
		want, got := solve(t, p, sdp.Settings{}), solve(t, read(t, write(t, reduced)), sdp.Settings{})
		if len(reduced.Cost) >= len(p.Cost) || math.Abs(got.Objective+offset-want.Objective) > 1e-6 {
			t.Errorf("seed %d: %v in %d unknowns, want %v in fewer than %d", seed, got.Objective+offset, len(reduced.Cost), want.Objective, len(p.Cost))
		}
	}
}

func TestEliminateKeepsTheStatus(t *testing.T) {
	for name, c := range endings {
		reduced, _, err := sdp.Eliminate(c.problem)
		if err != nil {
			t.Fatal(err)
		}
		if got := solve(t, read(t, write(t, reduced)), sdp.Settings{}); got.Status != c.status {
			t.Errorf("%s: got %v, want %v", name, got.Status, c.status)
		}
	}
}
