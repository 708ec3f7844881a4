package article

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article/internal/pop"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/template"
)

// extension is a polynomial q that equals the rival z at the candidate, and stays in Z(x) on all of U.
type extension struct {
	kind   string
	images map[int]poly.Poly // by follower variable
	// inexact says that it is feasible only up to the rounding of its numbers.
	inexact bool
}

// extender works on one refuted candidate.
type extender struct {
	*problem
	admissible   *pop.View // U
	point, rival statement.Point
}

// extend finds q group by group: the closed form of section 4.2, the constant z, or else by the SOS program (4.4).
func (p *problem) extend(ctx context.Context, point, rival pop.Candidate) (extension, bool) {
	admissible, err := p.u.View(p.domain)
	if err != nil {
		return extension{}, false
	}
	e := extender{p, admissible, point.Point, rival.Point}
	whole, kinds := extension{images: map[int]poly.Poly{}}, []string{}
	for i, form := range template.Of(p.Problem) {
		q, found := e.closedForm(ctx, p.Groups[i], &form)
		if !found {
			q, found = e.constant(ctx, p.Groups[i])
		}
		if !found {
			q, found = e.bySumsOfSquares(ctx, p.Groups[i])
		}
		if !found {
			return extension{}, false
		}
		maps.Copy(whole.images, q.images)
		kinds, whole.inexact = append(kinds, q.kind), whole.inexact || q.inexact
	}
	whole.kind = strings.Join(kinds, ", ")
	return whole, true
}

func (e *extender) closedForm(ctx context.Context, g bytecode.Group, form *template.Template) (extension, bool) {
	// The points are rounded, so a guard may fail by slack, and q may miss z by a little more, in the variables' units.
	const slack, miss = 1e-11, 1e-8
	in := func(point statement.Point) func(int) poly.Rat { return func(v int) poly.Rat { return point[v] } }
	images, holds := form.Fill(template.Values{Parameters: e.parameters, Point: in(e.point), Rival: in(e.rival), Slack: slack})
	misses := func(v int) bool {
		return math.Abs(e.point.Value(images[v]).Sub(e.rival[v]).Float()) > miss*e.domain.Units[v]
	}
	if !form.Moves || !holds || slices.ContainsFunc(g.Variables, misses) {
		return extension{}, false
	}
	differs := func(v int) bool { return !e.point.Value(images[v]).Equal(e.rival[v]) }
	return e.feasible(ctx, extension{form.Kind, images, form.HasRoots || slices.ContainsFunc(g.Variables, differs)}, form.Unproved)
}

func (e *extender) constant(ctx context.Context, g bytecode.Group) (extension, bool) {
	q := extension{kind: "constant", images: map[int]poly.Poly{}}
	for _, v := range g.Variables {
		q.images[v] = poly.Const(e.rival[v])
	}
	// z meets the constraints that are free of x as well as rounding lets it.
	moving := slices.DeleteFunc(slices.Clone(g.Constraints), func(j int) bool {
		return e.g[j].Poly.DegreeIn(func(v int) bool { return !e.isFollower(v) }) == 0
	})
	return e.feasible(ctx, q, moving)
}

// feasible reports whether q meets the listed lower constraints on U, as far as a sum of squares shows.
func (e *extender) feasible(ctx context.Context, q extension, constraints []int) (extension, bool) {
	for _, j := range constraints {
		sides := []poly.Poly{e.g[j].Poly.Substitute(q.images)}
		if e.g[j].Equality {
			sides = append(sides, sides[0].Neg())
		}
		for _, side := range sides {
			if side.Degree() == 0 && side.Constant().Sign() >= 0 {
				continue
			}
			if p, err := e.admissible.Scaled(side); err != nil || !e.admissible.IsNonnegative(ctx, p) {
				return q, false
			}
			q.inexact = true
		}
	}
	return q, true
}
