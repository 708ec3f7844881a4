package columns_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// affine is coefficients for x[1], x[2], y[1], y[2] and y[3], and then a constant.
type affine [6]int

var names = [...]string{"x[1]", "x[2]", "y[1]", "y[2]", "y[3]", "1"}

const side = 3 // of the box that every variable is in

func randomAffine(r *rand.Rand, constant int) (a affine) {
	for i := range a {
		a[i] = r.IntN(11) - 5
	}
	a[5] += constant
	return a
}

func (a affine) String() string {
	var terms []string
	for i, c := range a {
		terms = append(terms, fmt.Sprintf("%d*%s", c, names[i]))
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

func (a affine) at(point []poly.Rat) poly.Rat {
	sum := poly.Int(int64(a[5]))
	for i, value := range point {
		sum = sum.Add(value.Mul(poly.Int(int64(a[i]))))
	}
	return sum
}

// game is a small bilevel problem. Each objective is an affine form, plus perhaps the square of one, or x[1] times one.
type game struct {
	wholeLeader, wholeFollower bool
	upper, lower               objective
	coupling, rows             []affine
}

type objective struct{ linear, squared, priced affine }

func (o objective) String() string {
	return fmt.Sprintf("%v + %v^2 + x[1]*%v", o.linear, o.squared, o.priced)
}

func (o objective) at(point []poly.Rat) poly.Rat {
	return o.linear.at(point).Add(o.squared.at(point).Pow(2)).Add(point[0].Mul(o.priced.at(point)))
}

func randomGame(r *rand.Rand) game {
	g := game{upper: objective{linear: randomAffine(r, 0)}, lower: objective{linear: randomAffine(r, 0)}}
	for range 1 + r.IntN(3) {
		g.rows = append(g.rows, randomAffine(r, 5))
	}
	for range r.IntN(2) {
		g.coupling = append(g.coupling, randomAffine(r, 5))
	}
	return g
}

func (g game) source() string {
	kind := map[bool]string{true: "integer "}
	constraints := func(rows []affine) (text string) {
		for _, row := range rows {
			text += fmt.Sprintf("  %v >= 0\n", row)
		}
		return text
	}
	return fmt.Sprintf("upper {\n  var x[2] %sin [0, %d]\n  minimize %v\n%s}\nlower {\n  var y[3] %sin [0, %d]\n  minimize %v\n%s}\n",
		kind[g.wholeLeader], side, g.upper, constraints(g.coupling), kind[g.wholeFollower], side, g.lower, constraints(g.rows))
}

func meets(rows []affine, point []poly.Rat) bool {
	return !slices.ContainsFunc(rows, func(row affine) bool { return row.at(point).Sign() < 0 })
}

// grid returns the whole points of the box that begin with the prefix and have this length.
func grid(prefix []poly.Rat, length int) (points [][]poly.Rat) {
	if len(prefix) == length {
		return [][]poly.Rat{prefix}
	}
	for value := range int64(side + 1) {
		points = append(points, grid(append(slices.Clip(prefix), poly.Int(value)), length)...)
	}
	return points
}

// vertices returns the points of the box that begin with the prefix, and at which enough rows or bounds are tight.
func vertices(prefix []poly.Rat, rows []affine) (points [][]poly.Rat) {
	planes, free := slices.Clone(rows), 5-len(prefix)
	for i := len(prefix); i < 5; i++ {
		var lo, hi affine
		lo[i], hi[i], hi[5] = 1, -1, side
		planes = append(planes, lo, hi)
	}
	var choose func(from int, equations [][]exact.Entry, targets []poly.Rat)
	choose = func(from int, equations [][]exact.Entry, targets []poly.Rat) {
		if len(equations) == free {
			rest, _ := exact.Solve(equations, targets, make([]poly.Rat, free))
			if point := slices.Concat(prefix, rest); meets(planes, point) {
				points = append(points, point)
			}
			return
		}
		for k := from; k < len(planes); k++ {
			var row []exact.Entry
			for i := range free {
				row = append(row, exact.Entry{Column: i, Value: poly.Int(int64(planes[k][len(prefix)+i]))})
			}
			choose(k+1, append(slices.Clip(equations), row), append(slices.Clip(targets), planes[k].at(prefix).Neg()))
		}
	}
	choose(0, nil, nil)
	return points
}

// replies returns points among which are the follower's best replies to x, and the leader's choice among those.
func (g game) replies(x []poly.Rat) [][]poly.Rat {
	if g.wholeFollower {
		return slices.DeleteFunc(grid(x, 5), func(point []poly.Rat) bool { return !meets(g.rows, point) })
	}
	return vertices(x, g.rows)
}

// optimum enumerates. A continuous level must be linear once the other's variables are fixed, so that a vertex is best.
func (g game) optimum() float64 {
	all := slices.Concat(g.rows, g.coupling)
	var points [][]poly.Rat
	switch {
	case g.wholeFollower:
		points = grid(nil, 5)
	case g.wholeLeader:
		for _, x := range grid(nil, 2) {
			points = append(points, vertices(x, all)...)
		}
	default:
		points = vertices(nil, all)
	}
	points = slices.DeleteFunc(points, func(point []poly.Rat) bool { return !meets(all, point) })
	slices.SortFunc(points, func(a, b []poly.Rat) int { return g.upper.at(a).Cmp(g.upper.at(b)) })
	for _, point := range points {
		isBetter := func(rival []poly.Rat) bool { return g.lower.at(rival).Cmp(g.lower.at(point)) < 0 }
		if !slices.ContainsFunc(g.replies(point[:2]), isBetter) {
			return g.upper.at(point).Float()
		}
	}
	return math.Inf(1)
}

func TestRandomGamesAgreeWithEnumeration(t *testing.T) {
	kinds := map[string]func(*rand.Rand, *game){
		"linear":         func(*rand.Rand, *game) {},
		"integer leader": func(_ *rand.Rand, g *game) { g.wholeLeader = true },
		"integers":       func(_ *rand.Rand, g *game) { g.wholeLeader, g.wholeFollower = true, true },
		"integer prices": func(r *rand.Rand, g *game) {
			g.wholeLeader, g.lower.priced, g.upper.priced = true, randomAffine(r, 0), randomAffine(r, 0)
			if r.IntN(2) == 0 {
				g.upper.priced = g.lower.priced
			}
		},
		"integer squares": func(r *rand.Rand, g *game) {
			g.wholeLeader, g.wholeFollower, g.upper.squared, g.lower.squared = true, true, randomAffine(r, 0), randomAffine(r, 0)
		},
	}
	for name, shape := range kinds {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(*seeds) {
				r := rand.New(rand.NewPCG(seed, 7))
				g := randomGame(r)
				shape(r, &g)
				expect(t, g.source(), g.optimum())
			}
		})
	}
}
