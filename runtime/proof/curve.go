package proof

import "slices"

// The constraints that a nested proof about a curve has besides the model's.
const (
	fromStart = -1 // t ≥ 0
	noWorse   = -2 // the block's objective is at most its value on the curve
	untilEnd  = -3 // 1 - t ≥ 0, seen from afar
)

// t returns the number of a curve's parameter, and s that of the inverse of its denominator.
func (w *witness) t() int { return len(w.values) }
func (w *witness) s() int { return len(w.values) + 1 }

func (w *witness) isT(v int) bool         { return v == w.t() }
func (w *witness) isS(v int) bool         { return v == w.s() }
func (w *witness) isParameter(v int) bool { return w.isT(v) || w.isS(v) }

// requirePositive refuses a polynomial unless its coefficients show that it is positive for every t ≥ 0.
func (w *witness) requirePositive(p poly, what string) {
	if start, _ := p.split(); !p.within(w.isT) || start.sign() <= 0 || slices.ContainsFunc(p, func(t term) bool { return t.coefficient.sign() < 0 }) {
		refuse("%s must be a polynomial in t with a positive constant term and no negative coefficient", what)
	}
}

// overCommon puts numerator/denominator for v, and multiplies by the denominator to p's degree in v.
func overCommon(p poly, v int, numerator, denominator poly) poly {
	const top, bottom = 0, 1
	isV := func(u int) bool { return u == v }
	degree, factors := p.degreeIn(isV), substituting(map[int]poly{top: numerator, bottom: denominator})
	if degree == 0 {
		return p
	}
	var result sum
	unit := substituting(map[int]poly{v: constant(one)})
	for _, t := range p {
		k := poly{t}.degreeIn(isV)
		powers := monomialOf(append(slices.Repeat([]int{top}, k), slices.Repeat([]int{bottom}, degree-k)...)...)
		result.addProduct(unit.of(poly{t}), factors.of(poly{{powers, one}}))
	}
	return result.poly().reduced()
}

// cleared returns a polynomial without s that has the sign of p.
func (w *witness) cleared(p poly) poly { return overCommon(p, w.s(), constant(one), w.denominator) }

// view returns what a nested proof makes of each polynomial of its problem. It keeps signs.
func (w *witness) view(e *entry) func(poly) poly {
	if !e.has("scales") {
		return w.cleared
	}
	require(len(e.polys) == len(e.variables), "it needs one scale for each variable")
	images := map[int]poly{}
	for i, v := range e.variables {
		w.requirePositive(e.polys[i], "a scale")
		if images[v] = w.values[v].plus(e.polys[i].times(variable(v))); w.statement.variables[v].Integer {
			require(e.polys[i].equals(constant(one)), "the scale of an integer must be 1")
		}
	}
	centred, t := substituting(images), variable(w.t())
	return func(p poly) poly { return overCommon(w.cleared(centred.of(p)), w.t(), constant(one).minus(t), t) }
}

// looseSection returns the problem of minimizing an objective over the replies of a block that are no worse than the curve's.
func (w *witness) looseSection(e *entry, b block, objective poly) (*section, ending) {
	b.constraints[noWorse] = constraint{poly: w.fixing(none).of(b.objective).minus(b.objective)}
	return w.section(e, b.free, objective, b.constraints), exactly
}

func (w *witness) looseBlock(e *entry) block {
	require(w.curved, "it belongs after a curve")
	require(e.poly.within(w.isT), "the radius or the margin has a variable other than t")
	return w.blockOf(e.variables)
}

func (w *witness) openCompact(e *entry) (*section, ending) {
	b := w.looseBlock(e)
	w.settle(b)
	squares := mapped(e.variables, func(v int) term {
		w.loose[v] = true
		return term{monomialOf(v, v), one}
	})
	return w.looseSection(e, b, e.poly.minus(gathered(squares)))
}

func (w *witness) openAdmits(e *entry) (*section, ending) {
	b := w.looseBlock(e)
	require(e.index >= 0 && e.index < len(w.statement.constraints), "there is no such constraint")
	w.admitted[demand{constraint: e.index, side: e.side}] = b.free
	return w.looseSection(e, b, w.fixing(b.free.has).of(sided(w.statement.constraints[e.index], e.side)))
}

func (w *witness) openCosts(e *entry) (*section, ending) {
	b, objective := w.looseBlock(e), w.statement.objective.minimized()
	w.costed, w.margin = b.free, e.poly
	return w.looseSection(e, b, w.fixing(none).of(objective).plus(e.poly).minus(w.fixing(b.free.has).of(objective)))
}

// checkFall requires that the objective fall without limit, whichever best reply the loose variables take.
func (w *witness) checkFall() {
	objective := w.statement.objective.minimized()
	require(!w.fixing(w.loose.has).of(objective).mentions(func(v int) bool { return w.loose[v] && !w.costed[v] }),
		"the objective depends on a reply that is only known to exist, and no proof shows what it costs")
	ceiling := w.fixing(none).of(objective).plus(w.margin)
	numerator := w.cleared(ceiling)
	grows := numerator.degreeIn(every) > ceiling.degreeIn(w.isS)*w.denominator.degreeIn(every)
	require(grows && numerator[len(numerator)-1].coefficient.sign() < 0, "the objective does not improve without limit along the curve")
}

// checkLoose requires that the curve stay feasible when the loose variables move to a best reply.
func (w *witness) checkLoose() {
	s, fix := w.statement, w.fixing(w.loose.has)
	foreign := func(k int) func(int) bool { return func(v int) bool { return w.loose[v] && s.owner(v) != k } }
	const shared = "a reply that is only known to exist enters another follower's problem, or a for-all"
	for k, f := range s.followers {
		require(!f.poly.mentions(foreign(k)), shared)
	}
	for _, all := range s.forAlls {
		for _, c := range slices.Concat(all.where, all.body) {
			require(!c.poly.mentions(w.loose.has), shared)
		}
	}
	for j, c := range s.constraints {
		if c.owner != Leader {
			require(!c.poly.mentions(foreign(c.owner)), shared)
			continue
		}
		moved := fix.of(c.poly)
		for _, side := range c.sides() {
			free := w.admitted[demand{constraint: j, side: side}]
			if moved.mentions(func(v int) bool { return w.loose[v] && !free[v] }) {
				refuse("no proof shows that constraint %d admits every reply", j)
			}
		}
	}
}
