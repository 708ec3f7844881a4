package compiler_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// closedForms are the sets of the article's section 4.2 as plain constraints g ≥ 0 in
// a, b and c, for s and t in [1, 2]. Any of the kinds may be recognised.
var closedForms = map[string]struct {
	constraints []string
	kinds       []string
}{
	"constant":          {[]string{"4 - a^2 - b^4", "a*b*c + 1"}, []string{"constant"}},
	"box":               {[]string{"a + s", "s*t - a", "b - s + 2", "t^2 - b", "c + t", "2 - c"}, []string{"box"}},
	"half-open box":     {[]string{"a + s", "t - b", "c - s + t"}, []string{"box"}},
	"slab":              {[]string{"a - b + s", "t - a + b", "a + 2*b + c + 2", "s^2 - a - 2*b - c"}, []string{"slab"}},
	"simplex":           {[]string{"a + s", "b + 1", "c + t", "s + t - a - b - c"}, []string{"simplex", "weighted simplex"}},
	"weighted simplex":  {[]string{"a + s", "b", "c + t", "s^2 + 3 - 2*a - 3*b - c/2"}, []string{"weighted simplex"}},
	"moving weights":    {[]string{"a", "b", "2*s*t - s*a - t*b"}, []string{"weighted simplex"}},
	"ball":              {[]string{"(s + t)^2 - (a - s)^2 - (b + t - 1)^2 - c^2"}, []string{"ball"}},
	"annulus":           {[]string{"(a - t)^2 + b^2 + c^2 - s^2", "(s + t)^2 - (a - t)^2 - b^2 - c^2"}, []string{"annulus"}},
	"quartic annulus":   {[]string{"(a - t)^4 + b^4 - s^4", "(s + 1)^4 - (a - t)^4 - b^4"}, []string{"annulus"}},
	"annulus, by roots": {[]string{"a^2 + b^2 - s^2/2", "3*(s + t)^2 - a^2 - b^2"}, []string{"annulus"}},
	"product":           {[]string{"(1 + s)^2 - a^2 - (b - t)^2", "c + s", "t - c"}, []string{"ball", "box"}},
	"ball and box":      {[]string{"s^2 - a^2 - b^2 - c^2", "a", "b + s"}, []string{"ball", "ball and box"}},
}

// disguise is a change of units, origin and order, which must not hide a set.
type disguise struct {
	order        []int // the model's variable for each of s, t, a, b and c
	scale, shift []poly.Rat
}

func newDisguise(random *rand.Rand, plain bool) disguise {
	d := disguise{order: []int{0, 1, 2, 3, 4}}
	for range d.order {
		scale, shift := poly.Int(1), poly.Rat{}
		if !plain {
			scale = pick(random, poly.Frac(1, 1000), poly.Frac(-3, 7), poly.Int(-1), poly.Int(100))
			shift = poly.Int(random.Int64N(11) - 5)
		}
		d.scale, d.shift = append(d.scale, scale), append(d.shift, shift)
	}
	if !plain {
		shuffle(random, d.order[:2])
		shuffle(random, d.order[2:])
	}
	return d
}

func shuffle[T any](random *rand.Rand, s []T) {
	random.Shuffle(len(s), func(i, j int) { s[i], s[j] = s[j], s[i] })
}

func (d disguise) model(random *rand.Rand, constraints []string) string {
	names := []string{"x[1]", "x[2]", "y[1]", "y[2]", "y[3]"}
	var source strings.Builder
	source.WriteString("upper { var x[2]; minimize a*b*c*s*t; 1 <= s <= 2; 1 <= t <= 2\n")
	for i, v := range d.order {
		fmt.Fprintf(&source, "let %c = (%v)*%s + (%v)\n", "stabc"[i], d.scale[v], names[v], d.shift[v])
	}
	source.WriteString("}\nlower { var y[3]; minimize s*a^3 + t*b*c\n")
	for _, i := range random.Perm(len(constraints)) {
		fmt.Fprintf(&source, pick(random, "%s >= 0\n", "0 <= 1000*(%s)\n", "-(%s)/3 <= 0\n"), constraints[i])
	}
	return source.String() + "}"
}

// draw gives the model's variables values that are, undisguised, on a coarse grid.
func (d disguise) draw(random *rand.Rand) func(v int) poly.Rat {
	return func(v int) poly.Rat {
		value := coarse(random)(v)
		if v < 2 {
			value = poly.Frac(4+random.Int64N(5), 4)
		}
		return value.Sub(d.shift[v]).Quo(d.scale[v])
	}
}

func TestClosedFormsAreRecognised(t *testing.T) {
	const disguises = 5
	for name, form := range closedForms {
		for seed := range disguises * *effort {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				random := seeded(seed)
				d := newDisguise(random, seed == 0)
				source := d.model(random, form.constraints)
				program := compile(t, source, searchOnly)
				p := &program.Parts[0]
				known := slices.DeleteFunc(slices.Clone(p.Extension.Kinds), func(kind string) bool { return !slices.Contains(form.kinds, kind) })
				if len(program.Parts) != 1 || len(p.Extension.Unproved) > 0 || len(known) == 0 {
					t.Fatalf("got %q, with %v unproved, in\n%s", p.Extension.Kinds, p.Extension.Unproved, source)
				}
				samples := sampleModel(&program.Model, point{}, d.draw(random))
				if len(samples) < 10 {
					t.Fatalf("only %d points of U were drawn", len(samples))
				}
				for _, s := range samples {
					if !applies(p, fill(p, s), s) {
						t.Fatalf("q is not z, or a guard fails, at %v in\n%s", s, source)
					}
				}
				auditor{t, map[string]int{}}.audit(program, samples)
			})
		}
	}
}

func TestGuardsRefuseParametersThatBreakATemplate(t *testing.T) {
	for name, c := range map[string]struct {
		constraints string
		good, bad   int64
	}{
		"a weight turns negative":     {"y >= 0; y[1] + p*y[2] <= x", 2, -1},
		"two normals become parallel": {"0 <= y[1] + y[2] <= x; 0 <= y[1] + p*y[2] <= 3 - x", 2, 1},
	} {
		t.Run(name, func(t *testing.T) {
			program := compile(t, "param p = 2; upper { var x in [1, 2]; minimize x*prod(y) }; lower { var y[2]; minimize x*y[1]; "+c.constraints+" }", searchOnly)
			p := &program.Parts[0]
			if len(p.Extension.Unproved) > 0 {
				t.Fatalf("%v are unproved", p.Extension.Unproved)
			}
			for value, want := range map[int64]bool{c.good: true, c.bad: false} {
				at := point{0: poly.Int(1), 1: poly.Frac(1, 2), bytecode.FirstParameter: poly.Int(value)}
				if s := (sample{at, at}); applies(p, fill(p, s), s) != want {
					t.Errorf("at p = %d the template applies: %t, want %t", value, !want, want)
				}
			}
		})
	}
}
