package solving

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime"
)

func exactResult() *runtime.Result {
	r := Unsolved("=HYPERLINK(\"x\")\n+1")
	r.Exact = true
	r.Variables = []runtime.Value{
		{Name: "n", Elements: []float64{1234567890}, Fractions: []string{"1234567890"}},
		{Name: "A", Vector: true, Columns: 2, Elements: []float64{1, -0.75, 3, 4}, Fractions: []string{"1", "-3/4", "3", "4"}},
		{Name: "v", Vector: true, Elements: []float64{0.5}, Fractions: []string{"1/2"}},
	}
	r.Followers = []runtime.FollowerResult{{Name: "north", Objective: 2}, {Name: "south", Objective: -1, Gap: math.NaN()}}
	r.Pieces = []runtime.Piece{{Parent: -1, Relaxed: math.NaN()}, {ID: 1, Relaxed: 1.5}}
	return r
}

func wantAll(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%s is missing from\n%s", part, got)
		}
	}
}

func TestAResultAsJSON(t *testing.T) {
	r := exactResult()
	text, _ := json.Marshal(NewRecord(r, true))
	wantAll(t, string(text), `"variables":{"n":1234567890,"A":[[1,-0.75],[3,4]],"v":[0.5]}`,
		`"exact":true,"fractions":{"n":"1234567890","A":[["1","-3/4"],["3","4"]],"v":["1/2"]}`,
		`"followers":[{"name":"north","objective":2,"gap":0},{"name":"south","objective":-1,"gap":null}]`, `"relaxed":null`, `"relaxed":1.5`)
	r.Exact, r.Followers = false, nil
	if text, _ = json.Marshal(NewRecord(r, true)); strings.Contains(string(text), "fractions") || strings.Contains(string(text), "followers") {
		t.Errorf("got %s", text)
	}
}

func TestAResultAsText(t *testing.T) {
	text := strings.Join(strings.Fields(Answer(exactResult()).Text()), " ")
	wantAll(t, text, "n = 1234567890 A = [ 1 -0.75 ] [ 3 4 ] v = (0.5)", "follower objective gap north 2 0")
}

func TestAResultAsCSVKeepsTextAsText(t *testing.T) {
	wantAll(t, csvTable(exactResult()), `result,reason,,,"'=HYPERLINK(""x"")`, "variable,n,,,1234567890\n", "variable,A,1,2,-0.75\n", "follower_objective,south,2,,-1\n")
	if got := csvTable(exactResult()); strings.Contains(got, "\n+1") {
		t.Errorf("a line break stays in %s", got)
	}
}

func TestProgress(t *testing.T) {
	wantAll(t, describe(&runtime.Progress{Objective: 5, Bound: 3.5, Nodes: 12}), "best 5  bound 3.5  gap 1.5  nodes 12")
	wantAll(t, describe(&runtime.Progress{Objective: math.NaN(), Bound: 3.5}), "best none  bound 3.5  gap none")
}
