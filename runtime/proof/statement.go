package proof

import (
	"fmt"
	"slices"
	"strings"
)

// statement is a model in the checker's own numbers.
type statement struct {
	objective   objective
	variables   []Variable
	constraints []constraint
	followers   []objective
	forAlls     []forAll
	prices      []Price
}

type objective struct {
	maximize bool
	poly     poly
}

func (o objective) minimized() poly {
	if o.maximize {
		return o.poly.negated()
	}
	return o.poly
}

func (o objective) equals(p objective) bool { return o.maximize == p.maximize && o.poly.equals(p.poly) }

type constraint struct {
	poly     poly
	equality bool
	owner    int
}

func (c constraint) claim() claim {
	if c.equality {
		return claim{c.poly, null}
	}
	return claim{c.poly, nonnegative}
}

// sides returns the signs s for which the constraint says s·poly ≥ 0.
func (c constraint) sides() []int {
	if c.equality {
		return []int{1, -1}
	}
	return []int{1}
}

func (c constraint) says(d constraint) bool { return c.equality == d.equality && c.poly.equals(d.poly) }

type forAll struct {
	variables   []int
	where, body []constraint
}

func mapped[A, B any](items []A, image func(A) B) []B {
	images := make([]B, len(items))
	for i, item := range items {
		images[i] = image(item)
	}
	return images
}

func statementOf(m *Model) *statement {
	polyOf := func(terms []Term) poly {
		return gathered(mapped(terms, func(t Term) term {
			require(t.Coefficient != nil, "a term has no coefficient")
			return term{monomialOf(slices.Clone(t.Variables)...), fromRat(t.Coefficient)}
		}))
	}
	objectiveOf := func(o Objective) objective { return objective{o.Maximize, polyOf(o.Poly)} }
	constraintOf := func(c Constraint) constraint { return constraint{polyOf(c.Poly), c.Equality, c.Owner} }
	s := &statement{
		objectiveOf(m.Objective), slices.Clone(m.Variables), mapped(m.Constraints, constraintOf), mapped(m.Followers, objectiveOf),
		mapped(m.ForAlls, func(all ForAll) forAll {
			return forAll{all.Variables, mapped(all.Where, constraintOf), mapped(all.Body, constraintOf)}
		}),
		m.Prices,
	}
	s.validate()
	return s
}

// owner returns that of a variable, which is the leader for any but the statement's own.
func (s *statement) owner(v int) int {
	if v < 0 || v >= len(s.variables) {
		return Leader
	}
	return s.variables[v].Owner
}

func (s *statement) has(v int) bool { return v >= 0 && v < len(s.variables) }

// validate refuses a model whose numbers refer to nothing, or that uses a local variable outside its for-all.
func (s *statement) validate() {
	isGlobal := func(v int) bool { return s.has(v) && s.owner(v) != Local }
	for _, v := range s.variables {
		require(v.Owner >= Local && v.Owner < len(s.followers), "a variable has an unknown owner")
	}
	for _, o := range append([]objective{s.objective}, s.followers...) {
		require(o.poly.within(isGlobal), "an objective has an unknown or local variable")
	}
	for _, c := range s.constraints {
		require(c.owner >= Leader && c.owner < len(s.followers), "a constraint has an unknown owner")
		require(c.poly.within(isGlobal), "a constraint has an unknown or local variable")
	}
	for _, all := range s.forAlls {
		own := setOf(all.variables)
		for v := range own {
			require(s.owner(v) == Local, "a for-all ranges over a variable that is not local")
		}
		for _, c := range slices.Concat(all.where, all.body) {
			require(c.poly.within(func(v int) bool { return own[v] || isGlobal(v) }), "a for-all has an unknown variable")
		}
	}
	for _, p := range s.prices {
		require(s.has(p.Variable) && s.owner(p.Variable) == Leader, "a price is no variable of the leader")
		require(p.Constraint >= 0 && p.Constraint < len(s.constraints) && s.constraints[p.Constraint].owner >= 0, "a price is of no follower's constraint")
	}
}

// match refuses a certificate's model unless it is s, names aside.
func (s *statement) match(other *statement) {
	if !s.objective.equals(other.objective) {
		refuse(anotherModel, "the objective")
	}
	matchEach("variable", s.variables, other.variables, func(a, b Variable) bool { return a.Owner == b.Owner && a.Integer == b.Integer })
	matchEach("constraint", s.constraints, other.constraints, func(a, b constraint) bool { return a.owner == b.owner && a.says(b) })
	matchEach("follower", s.followers, other.followers, objective.equals)
	matchEach("price", s.prices, other.prices, func(a, b Price) bool { return a == b })
	matchEach("for-all", s.forAlls, other.forAlls, func(a, b forAll) bool {
		return slices.Equal(a.variables, b.variables) && slices.EqualFunc(a.where, b.where, constraint.says) && slices.EqualFunc(a.body, b.body, constraint.says)
	})
}

const anotherModel = "the certificate is for another model, or other values of its parameters: %s differs"

func matchEach[T any](kind string, ours, theirs []T, same func(a, b T) bool) {
	if len(ours) != len(theirs) {
		refuse(anotherModel, "the number of "+kind+"s")
	}
	for i := range ours {
		if !same(ours[i], theirs[i]) {
			refuse(anotherModel, fmt.Sprint(kind, " ", i))
		}
	}
}

// markBinaries makes an integer of each variable whose owner holds it to v² = v.
func (s *statement) markBinaries() {
	for _, c := range s.constraints {
		if !c.equality || len(c.poly) != 2 {
			continue
		}
		v, square := c.poly[0], c.poly[1]
		if v.monomial.degree() == 1 && square.monomial == v.monomial+v.monomial &&
			v.coefficient.plus(square.coefficient).sign() == 0 && s.owner(v.monomial.first()) == c.owner {
			s.variables[v.monomial.first()].Integer = true
		}
	}
}

// addPrices states what a price asks for: KKT multipliers of all the followers' constraints, which the leader chooses.
func (s *statement) addPrices() {
	if len(s.prices) == 0 {
		return
	}
	named := map[int]int{}
	for _, p := range s.prices {
		named[p.Constraint] = p.Variable
	}
	for k, f := range s.followers {
		var lagrangian sum
		lagrangian.addMultiple(term{"", one}, f.minimized())
		for j, c := range s.constraints {
			if c.owner != k {
				continue
			}
			v, isNamed := named[j]
			if !isNamed {
				v, s.variables = len(s.variables), append(s.variables, Variable{Name: fmt.Sprintf("dual(constraint %d)", j), Owner: Leader})
			}
			force := variable(v).times(c.poly)
			if lagrangian.addMultiple(term{"", minusOne}, force); !c.equality {
				s.constraints = append(s.constraints, constraint{variable(v), false, Leader}, constraint{force, true, Leader})
			}
		}
		gradient := lagrangian.poly().gradient(func(v int) bool { return s.owner(v) == k })
		for v := range s.variables {
			if s.owner(v) == k {
				s.constraints = append(s.constraints, constraint{gradient[v], true, Leader})
			}
		}
	}
}

// change is an affine bijection of each owner's continuous variables.
type change struct{ old, new map[int]poly }

func (s *statement) changeOf(replacements []replacement) change {
	c := change{map[int]poly{}, map[int]poly{}}
	changed := setOf(mapped(replacements, func(r replacement) int { return r.variable }))
	for _, r := range replacements {
		v := r.variable
		require(s.has(v) && !s.variables[v].Integer && s.owner(v) != Local, "a changed variable is unknown, local or an integer")
		for _, image := range []poly{r.old, r.new} {
			require(image.degreeIn(every) <= 1, "the change is not affine")
			require(image.within(func(w int) bool { return changed[w] && s.owner(w) == s.owner(v) }), "the change mixes in another owner's variable, or one that is not changed")
		}
		c.old[v], c.new[v] = r.old, r.new
	}
	for v, image := range c.old {
		require(substituting(c.new).of(image).equals(variable(v)), "the two halves of the change are not inverse")
	}
	return c
}

// changed returns the statement in the new variables.
func (s *statement) changed(c change) *statement {
	images := substituting(c.old)
	objectiveOf := func(o objective) objective { return objective{o.maximize, images.of(o.poly).reduced()} }
	constraintOf := func(c constraint) constraint { return constraint{images.of(c.poly).reduced(), c.equality, c.owner} }
	return &statement{
		objectiveOf(s.objective), s.variables, mapped(s.constraints, constraintOf), mapped(s.followers, objectiveOf),
		mapped(s.forAlls, func(all forAll) forAll {
			return forAll{all.variables, mapped(all.where, constraintOf), mapped(all.body, constraintOf)}
		}),
		s.prices,
	}
}

// describe words p ≥ 0, for an affine p that is not constant.
func (s *statement) describe(p poly) string {
	c, terms := p.split()
	lead, sign := terms[0].coefficient, " >= "
	if lead.sign() < 0 {
		sign = " <= "
	}
	summands := mapped(terms, func(t term) string {
		return strings.TrimPrefix(t.coefficient.over(lead).rat().RatString()+"*", "1*") + s.variables[t.monomial.first()].Name
	})
	return strings.ReplaceAll(strings.Join(summands, " + "), " + -", " - ") + sign + c.over(lead).negated().rat().RatString()
}
