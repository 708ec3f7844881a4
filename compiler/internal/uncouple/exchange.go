package uncouple

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// adopt makes variables of the first forms that are independent of the settled ones.
//
// It exchanges one variable at a time, the one in the fewest forms first. Each
// part then collapses as its turn comes, whereas substituting the whole inverse,
// which is dense, would expand every power before anything cancelled.
func (c *change) adopt(forms []poly.Poly) {
	forms = c.independent(forms)
	for len(forms) > 0 && !c.meter.Spent() {
		k, v := c.nextPivot(forms)
		form := forms[k]
		forms = slices.Delete(forms, k, k+1)
		image := c.exchange(v, form)
		for i := range forms {
			forms[i] = image(forms[i])
		}
	}
}

// independent picks the forms to adopt. One that is a variable already is settled on the spot.
func (c *change) independent(forms []poly.Poly) (chosen []poly.Poly) {
	span := exact.NewEchelon(c.meter)
	open := len(algebra.Roles(c.Variables).Select(c.isOpen))
	var kept []int
	for _, f := range forms {
		var vector exact.Vector
		for _, t := range f.Terms() {
			if v := exact.First(t.Monomial); c.isOpen(v) {
				vector = append(vector, exact.Entry{Column: v, Value: t.Coefficient})
			}
		}
		switch {
		case span.Rank() == open || !span.Insert(vector):
		case len(f.Terms()) == 1:
			kept = append(kept, vector[0].Column)
		default:
			chosen = append(chosen, f)
		}
	}
	for _, v := range kept {
		c.settled[v] = true
	}
	return chosen
}

// nextPivot returns the open variable that is in the fewest forms, and the shortest of those forms.
func (c *change) nextPivot(forms []poly.Poly) (k, pivot int) {
	uses := map[int]int{}
	for _, f := range forms {
		c.meter.Spend(len(f.Terms()))
		for _, t := range f.Terms() {
			uses[exact.First(t.Monomial)]++
		}
	}
	pivot = -1
	for i, f := range forms {
		for _, t := range f.Terms() {
			v := exact.First(t.Monomial)
			if c.isOpen(v) && (pivot < 0 || uses[v] < uses[pivot] || uses[v] == uses[pivot] && len(f.Terms()) < len(forms[k].Terms())) {
				k, pivot = i, v
			}
		}
	}
	return k, pivot
}

// exchange makes variable v stand for form, and returns the function that rewrites a polynomial so.
func (c *change) exchange(v int, form poly.Poly) (image func(poly.Poly) poly.Poly) {
	definitions := map[int]poly.Poly{}
	for _, w := range form.Variables() {
		definitions[w] = c.Definitions[w]
	}
	c.Definitions[v] = c.meter.Substitute(form, definitions)

	old := poly.Var(v).Add(poly.Var(v).Sub(form).Scale(form.Coefficient(poly.Power(v, 1)).Inv()))
	image = func(p poly.Poly) poly.Poly { return c.meter.Replace(p, v, old) }
	c.Problem = algebra.Rewrite(c.Problem, image)
	c.settled[v], c.changed = true, true
	return image
}
