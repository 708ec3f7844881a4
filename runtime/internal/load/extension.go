package load

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/template"
)

// Form is a closed form of q for one group of a follower's variables.
type Form struct {
	Kind  string // such as "box" or "simplex"
	Reply infer.Reply
}

// Extensions returns the compiler's polynomial extensions q(x, y) of a rival's
// reply (the article's section 4). Each equals the rival at the point, up to the
// rounding of a root: it joins the Forms, and is constant in the other variables
// that the rival moves. It returns none if there is no form. They are proposals:
// the caller proves them feasible.
func (p *Part) Extensions(follower int, point, rival statement.Point) []infer.Reply {
	forms := p.Forms(follower, point, rival)
	if len(forms) == 0 {
		return nil
	}
	q := infer.Reply{}
	for _, v := range p.Followers[follower].Variables {
		if !point[v].Equal(rival[v]) {
			q[v] = poly.Const(rival[v])
		}
	}
	for _, form := range forms {
		maps.Copy(q, form.Reply)
	}
	return []infer.Reply{q}
}

// Forms returns the closed form of each group that the rival moves in, and whose q depends on x.
func (p *Part) Forms(follower int, point, rival statement.Point) (forms []Form) {
	for _, a := range p.advice {
		if !a.template.Moves || !p.isMovedBy(follower, a, point, rival) {
			continue
		}
		if q := p.fill(a, point, rival); q != nil {
			forms = append(forms, Form{a.template.Kind, q})
		}
	}
	return forms
}

func (p *Part) isMovedBy(follower int, a advice, point, rival statement.Point) (moved bool) {
	for _, w := range a.group.Variables {
		v := p.variable(a, w)
		if v == exact.None || p.Variables[v].Owner != follower {
			return false
		}
		moved = moved || !point[v].Equal(rival[v])
	}
	return moved
}

func (p *Part) fill(a advice, point, rival statement.Point) infer.Reply {
	// A variable of another part can stand only in terms that the parameters' values remove.
	in := func(x statement.Point) func(int) poly.Rat {
		return func(w int) (value poly.Rat) {
			if v := p.variable(a, w); v != exact.None {
				value = x[v]
			}
			return value
		}
	}
	filled, holds := a.template.Fill(template.Values{Parameters: p.parameters, Point: in(point), Rival: in(rival)})
	if !holds {
		return nil
	}
	q := make(infer.Reply, len(filled))
	for w, form := range filled {
		if q[p.variable(a, w)], holds = p.translate(a, form); !holds {
			return nil
		}
	}
	return q
}

// variable returns the part's number for a variable of the advice's problem, or None.
func (p *Part) variable(a advice, w int) int {
	if v, found := slices.BinarySearch(p.Origin.Variables, at(a.number, w)); found {
		return v
	}
	return exact.None
}

// translate returns a polynomial of the advice's problem in the part's variables, with the parameters bound.
func (p *Part) translate(a advice, q poly.Poly) (poly.Poly, bool) {
	return renumber(template.Bind(q, p.parameters), func(w int) int { return p.variable(a, w) })
}
