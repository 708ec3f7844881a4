package expand_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// outline writes who owns each variable, each player's problem, and each for-all.
func outline(m *bytecode.Model) string {
	names := func(variables []int) string {
		var texts []string
		for _, v := range variables {
			texts = append(texts, m.Variables[v].Name+map[bool]string{true: " integer"}[m.Variables[v].Integer])
		}
		return strings.Join(texts, ", ")
	}
	rows := func(cs []bytecode.Constraint) string { return showConstraints(m, bytecode.Level{Constraints: cs}) }
	text := fmt.Sprintf("%s | %s", show(m, m.Upper.Objective), rows(m.Upper.Constraints))
	for _, p := range m.Players() {
		var own []bytecode.Constraint
		for _, j := range p.Constraints {
			own = append(own, m.Lower.Constraints[j])
		}
		text += fmt.Sprintf("\n%s{%s} %s | %s", p.Name, names(p.Variables), show(m, p.Objective), rows(own))
	}
	for _, f := range m.ForAll {
		text += fmt.Sprintf("\nall{%s} %s => %s", names(f.Variables), rows(f.Where), rows(f.Body))
	}
	return text
}

func TestWiderModels(t *testing.T) {
	for source, want := range map[string]string{
		`upper { var x; minimize x } lower { var b binary, m, n integer >= x; minimize b + m + n }`: `
			x |
			{b integer, m integer, n integer} b + m + n | b; -b + 1; -x + m; -x + n`,
		`upper { var integer, if, not, all; min integer + if - not; where: all >= 0 }`: `
			integer + if - not | where/0: all`,
		`upper { var x; minimize u } lower a { var u >= v; minimize u*v } lower b { var v; maximize -abs(v - u); v <= x }`: `
			u |
			a{u} u*v | u - v
			b{v, abs(-u + v)} -abs(-u + v) | x - v; u - v + abs(-u + v); -u + v + abs(-u + v)`,
		`upper { var x; minimize 1/(2*x + 2) + x/(x + 1) }`: `
			2*x*(1/(2*x + 2)) + (1/(2*x + 2)) | 2*x*(1/(2*x + 2)) + 2*(1/(2*x + 2)) - 1 = 0`,
		`param p = 2; upper { var x; minimize x/p + sqrt(9/4) + 8^(-2/3) + floor(-1/2) + ceil(1/2) + min(3, abs(-2)) }`: `
			x*(1/p) + 15/4 | (1/p)*p0 - 1 = 0`,
		`const r = sqrt(2); upper { var x; minimize r*x }`: `
			x*sqrt(2) | sqrt(2); 1/2*sqrt(2)^2 - 1 = 0`,
		`upper { var x; minimize x^(2/3) - sqrt(x) }`: `
			(x^(2/3)) - sqrt(x) | (x^(2/3)); (x^(2/3))^3 - x^2 = 0; x; sqrt(x); -sqrt(x)^2 + x`,
		`upper { var x; minimize (x + 1)^1.5 }`: `
			((x + 1)^(3/2)) | -x + (x + 1) - 1 = 0; ((x + 1)^(3/2)); -(x + 1)^3 + ((x + 1)^(3/2))^2 = 0`,
		`upper { var x; minimize x^1.004 }`: `
			(x^(251/250)) | sqrt(x); sqrt(x)^2 - x = 0; sqrt(x)^(1/5); sqrt(x)^(1/5)^5 - sqrt(x) = 0;
			sqrt(x)^(1/5)^(1/5); sqrt(x)^(1/5)^(1/5)^5 - sqrt(x)^(1/5) = 0;
			sqrt(x)^(1/5)^(1/5)^(1/5); sqrt(x)^(1/5)^(1/5)^(1/5)^5 - sqrt(x)^(1/5)^(1/5) = 0;
			-x*sqrt(x)^(1/5)^(1/5)^(1/5) + (x^(251/250)) = 0`,
		`upper { var x[2]; minimize norm(x); min(x) >= 1 }`: `
			norm([x[1], x[2]]) | min(x[1], x[2]) - 1; norm([x[1], x[2]]); -x[1]^2 - x[2]^2 + norm([x[1], x[2]])^2; x[1] - min(x[1], x[2]); x[2] - min(x[1], x[2])`,
		`upper { var x; minimize abs(x); abs(x) >= 1 }`: `
			abs(x) | abs(x) - 1; -x + abs(x); x + abs(x); -x^2 + abs(x)^2 = 0`,
		`upper { var x; minimize abs(y) } lower { var y; minimize abs(y); cap: y <= max(x, 0) }`: `
			abs(y)~2 | -y + abs(y)~2; y + abs(y)~2; -x + max(x, 0); max(x, 0); -x*max(x, 0) + max(x, 0)^2 = 0
			{y, abs(y)} abs(y) | cap/0: -y + max(x, 0); -y + abs(y); y + abs(y)`,
		`upper { var x; minimize 1/y } lower { var y; minimize x/y }`: `
			(1/y) |
			{y, (1/y)} x*(1/y) | y*(1/y) - 1 = 0`,
		`upper { var x >= 0; minimize x } lower { var y; minimize x*abs(y) }`: `
			x | x
			{y, abs(y)} x*abs(y) | -y + abs(y); y + abs(y)`,
		`upper { var x; minimize x; y >= 0 } lower { var y, w; minimize y*abs(w) }`: `
			x | y
			{y, w, abs(w)} y*abs(w) | 2*abs(w); -w^2 + abs(w)^2 = 0`,
		`upper { var x; minimize x; for all z in [0, 1], k integer where k^2 <= x { let s = z + k; far: s <= x } }`: `
			x |
			all{z, k integer} z; -z + 1; -k^2 + x => far/0: x - z - k`,
		`upper { var x; minimize x; for all z { abs(z - x) <= 1 } }`: `
			x |
			all{z}  => x - z + 1; -x + z + 1`,
		`upper { var x; minimize x; for all z >= 1 { sqrt(x - z) <= 1/z } }`: `
			x |
			all{z, sqrt(x - z), (1/z)} z - 1; sqrt(x - z); sqrt(x - z)^2 - x + z = 0; z*(1/z) - 1 = 0 => -sqrt(x - z) + (1/z)
			all{z} z - 1 => x - z`,
		`upper { var x; minimize x; for all z where sqrt(z) <= 1 { 1/(z - x) <= sqrt(z) } }`: `
			x |
			all{z, sqrt(z)~2, (1/(-x + z))} -sqrt(z)~2 + 1; sqrt(z)~2; sqrt(z)~2^2 - z = 0; -x*(1/(-x + z)) + z*(1/(-x + z)) - 1 = 0 => sqrt(z)~2 - (1/(-x + z))
			all{z, sqrt(z)} -sqrt(z) + 1; -x + z = 0; sqrt(z); sqrt(z)^2 - z = 0 => -1`,
	} {
		m := mustExpand(t, source, nil)
		if got := outline(m); !slices.Equal(strings.Fields(got), strings.Fields(want)) {
			t.Errorf("%s gives\n%s\nwant\n%s", source, got, want)
		}
	}
}

// piecewise draws an expression whose terms are small whole numbers at small whole x and y.
func piecewise(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"x", "y", "1", "-x", "-y"}).Draw(t, "leaf")
	}
	form := rapid.SampledFrom([]string{"abs(@)", "max(@, @)", "min(@, y, @)", "(@ - @)", "(@ + @)", "x*@", "-@", "sqrt((@)^2)", "norm([@, 0])"}).Draw(t, "form")
	for strings.Contains(form, "@") {
		form = strings.Replace(form, "@", piecewise(t, rapid.IntRange(0, depth-1).Draw(t, "depth")), 1)
	}
	return form
}

// least tries every small whole value of the variables that point lacks.
func least(l bytecode.Level, point []poly.Rat, n int) (best *poly.Rat) {
	at := func(v int) poly.Rat { return point[v] }
	for _, c := range l.Constraints {
		if variables := c.Poly.Variables(); len(variables) > 0 && slices.Max(variables) == len(point)-1 {
			if sign := c.Poly.Eval(at).Sign(); sign < 0 || sign > 0 && c.Equality {
				return nil
			}
		}
	}
	if len(point) == n {
		return new(l.Objective.Eval(at))
	}
	for value := int64(-8); value <= 8; value++ {
		if found := least(l, append(point, poly.Int(value)), n); found != nil && (best == nil || found.Cmp(*best) < 0) {
			best = found
		}
	}
	return best
}

func TestTheBestLiftedPointHasTheExpressionsValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		expression, x, y := piecewise(t, 3), rapid.Int64Range(-2, 2).Draw(t, "x"), rapid.Int64Range(0, 2).Draw(t, "y")
		m := mustExpand(t, "upper { var x; var y >= 0; minimize "+expression+" }", nil)
		if len(m.Variables) > 6 {
			t.Skip("too many to enumerate")
		}
		folded := mustExpand(t, fmt.Sprintf("const x = %d; const y = %d; upper { var z; minimize %s }", x, y, expression), nil)
		got, want := least(m.Upper, []poly.Rat{poly.Int(x), poly.Int(y)}, len(m.Variables)), folded.Upper.Objective.Constant()
		if got == nil || !got.Equal(want) {
			t.Fatalf("got %v, want %v, from %s", got, want, outline(m))
		}
	})
}
