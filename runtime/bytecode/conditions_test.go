package bytecode_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func describe(p *bytecode.Program) string {
	name := func(v int) string { return p.Name(nil, v) }
	var groups []string
	for _, c := range p.Conditions {
		text := fmt.Sprint(c.Follower, c.Variables, c.Constraints, c.Normalised)
		for _, row := range append(slices.Clone(c.Stationarity), c.Duality) {
			text += " | " + row.Format(name)
		}
		groups = append(groups, text)
	}
	return strings.Join(groups, "; ")
}

func TestConditions(t *testing.T) {
	for lower, want := range map[string]string{
		"lower { var y; minimize x*y; p*y >= 2 }":                                   "0 [1] [0] [] | -p*mu(g1) + x | x*y - 2*mu(g1)",
		"lower { var y; maximize x*y - y^2; y <= x }":                               "0 [1] [0] [] | -x + 2*y + mu(g1) | -x*y + x*mu(g1) + 2*y^2",
		"lower { var y; minimize y; y^2 <= x }":                                     "0 [1] [0] [0] | 2*y*mu(g1) + mu(f) | 0",
		"lower { var y; minimize y; x*y >= 1 }":                                     "0 [1] [0] [0] | -x*mu(g1) + mu(f) | y*mu(f) - mu(g1)",
		"lower { var y; minimize y^3; y >= x }":                                     "0 [1] [0] [] | 3*y^2 - mu(g1) | 0",
		"lower { var y; var n integer; minimize y + n; n >= 0; y >= n }":            "0 [1] [1] [] | -mu(g2) + 1 | -n*mu(g2) + y",
		"lower a { var y; minimize y*z }; lower b { var z; minimize z; z + y >= 1}": "0 [1] [] [] | z | 0; 1 [2] [0] [] | -mu(g1) + 1 | y*mu(g1) + z - mu(g1)",
	} {
		program := compile(t, "param p = 1; upper { var x; minimize x + y }; "+lower, compiler.Options{SkipArticle: true})
		if got := describe(must(bytecode.Decode(must(bytecode.Encode(program))(t)))(t)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", lower, got, want)
		}
	}
}

func TestDualityIsTheSumOfTheOtherConditions(t *testing.T) {
	program := compile(t, `param p = 2
		upper { var x[2]; minimize sum(y) }
		lower { var y[3] >= 0; minimize sumsq(y) - p*x[1]*y[1]*y[2] + x[2]*y[3]; sum(y) == x[1]^2; x[2]*y[1] <= p }`, compiler.Options{SkipArticle: true})
	c := program.Conditions[0]
	rest := c.Duality
	for i, v := range c.Variables {
		rest = rest.Sub(c.Stationarity[i].Mul(poly.Var(v)))
	}
	for _, j := range c.Constraints {
		rest = rest.Sub(program.Model.Lower.Constraints[j].Poly.Mul(poly.Var(bytecode.FirstMultiplier + j)))
	}
	if !rest.IsZero() || c.Duality.IsZero() {
		t.Errorf("%v leaves %v", c.Duality, rest)
	}
}

func TestMalformedConditionsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(c *bytecode.Conditions){
		"no follower":       func(c *bytecode.Conditions) { c.Follower = 1 },
		"not its own":       func(c *bytecode.Conditions) { c.Variables[0] = 0 },
		"not its own, or":   func(c *bytecode.Conditions) { c.Constraints[0] = 7 },
		"not in its group":  func(c *bytecode.Conditions) { c.Normalised = []int{3} },
		"differ in number":  func(c *bytecode.Conditions) { c.Stationarity = nil },
		"not allowed there": func(c *bytecode.Conditions) { c.Duality = poly.Var(bytecode.FirstMultiplier + 1) },
		"leave out":         func(c *bytecode.Conditions) { c.Variables, c.Stationarity = c.Variables[:1], c.Stationarity[:1] },
	} {
		program := compile(t, "upper { var x; minimize x }; lower { var y[2]; minimize sumsq(y); sum(y) >= x }", compiler.Options{SkipArticle: true})
		spoil(&program.Conditions[0])
		if err := program.Verify(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
