package inspect

import (
	"regexp"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

func compile(t *testing.T, source string) *bytecode.Program {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(source), compiler.Options{SkipArticle: true})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func subject(t *testing.T, program *bytecode.Program, selection Selection) *Subject {
	t.Helper()
	s, err := NewSubject(program, runtime.Options{}, selection)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func expect(t *testing.T, view View, patterns map[string]bool) {
	t.Helper()
	text := view.Document().Text()
	for pattern, want := range patterns {
		if regexp.MustCompile("(?m)"+pattern).MatchString(text) != want {
			t.Errorf("want %v for %q in:\n%s", want, pattern, text)
		}
	}
}

func TestALongSearchIsSummarised(t *testing.T) {
	program := compile(t, "upper { var x in [0, 1]; minimize x*y } lower { var y in [0, 1]; minimize x*y - y^2 }")
	result := &runtime.Result{Loops: make([]runtime.Loop, 30), Pieces: []runtime.Piece{{Parent: -1, Outcome: "split"}}}
	for id := 1; id < 127; id++ {
		result.Pieces = append(result.Pieces, runtime.Piece{ID: id, Parent: (id - 1) / 2, Outcome: map[bool]string{true: "split", false: "closed"}[id < 63]})
	}
	expect(t, subject(t, program, Selection{}).Trace(result), map[string]bool{
		`^\(P_5\)`: true, `^\(P_6\)`: false, `^\(P_29\)`: true, "leaves out 18 more loops": true,
		"127 pieces, to a depth of 6": true, `^64 +closed\n63 +split$`: true, "^126 ": false, "leaves out 107 more pieces": true,
	})
	expect(t, subject(t, program, Selection{Whole: true}).Trace(result), map[string]bool{`^\(P_6\)`: true, "^126 ": true, "leaves out": false})
}

func TestATraceOfSeveralFollowersIsInTheModelsVariables(t *testing.T) {
	program := compile(t, "upper { var x; minimize x + u } lower a { var u; minimize (u - v)^2 } lower b { var v; minimize (v - x)^2 }")
	result := &runtime.Result{Loops: []runtime.Loop{{Point: []float64{1, 2, 3}, Rival: []float64{3}}}}
	expect(t, subject(t, program, Selection{}).Trace(result), map[string]bool{`v = 3$`: true, "candidate is cut off": true, "no better reply": false})
}

func TestAProgramWithNoSourceShowsItsPolynomials(t *testing.T) {
	for _, sources := range [][]string{nil, {"upper {"}} {
		program := compile(t, "param p = 2; upper { var x; minimize (x - 0.3)^2; x <= p }")
		program.Sources = sources
		expect(t, subject(t, program, Selection{}).Model(), map[string]bool{`F = x\^2 - 0\.6\*x \+ 0\.09$`: true, `h_1 = p - x >= 0`: true, `^  p = 2$`: true})
	}
}
