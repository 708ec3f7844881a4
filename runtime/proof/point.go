package proof

import (
	"math/big"
	"slices"
)

// The tolerances of a point. A curve has none.
var (
	feasibilityTolerance = fromRat(big.NewRat(1, 1e9))
	replyTolerance       = fromRat(big.NewRat(1, 1e6))
)

// witness is a point, or a curve in t ≥ 0, with what has been shown of it so far.
type witness struct {
	statement *statement
	values    []poly
	curved    bool
	// denominator is that of a curve, and 1 if it has none.
	denominator poly
	violation   *number
	// followers has each one's problem with all other variables fixed, and gains the most that each can gain.
	followers []*follower
	gains     []*number
	// settled has the variables that a reply or a compact proof is about, and loose those of the compact proofs.
	settled, loose set
	bodies         map[demand]bool
	admitted       map[demand]set
	// costed has the variables of the last costs proof, and margin is the most that they add to the objective.
	costed set
	margin poly
}

// demand is one side of a constraint of the statement, or of the body of a for-all.
type demand struct{ forAll, constraint, side int }

func none(int) bool { return false }

// fixing returns the substitution of the witness for all the statement's variables but the free ones.
func (w *witness) fixing(free func(v int) bool) *substitution {
	return &substitution{image: func(v int) (poly, bool) {
		if v >= len(w.values) || free(v) {
			return nil, false
		}
		return w.values[v], true
	}}
}

// newWitness checks values of the changed statement's variables against the constraints as they were written.
func newWitness(written, changed *statement, c change, e *entry) *witness {
	values := e.point
	if len(values) != len(changed.variables) {
		refuse("it has %d values for %d variables", len(values), len(changed.variables))
	}
	w := &witness{
		statement: changed, values: values, curved: e.has("curve"), denominator: constant(one), violation: zero,
		settled: set{}, loose: set{}, bodies: map[demand]bool{}, admitted: map[demand]set{},
	}
	if e.has("denominator") {
		w.denominator = e.poly
		w.requirePositive(e.poly, "the denominator")
	}
	for v, p := range values {
		require(p.within(w.isParameter), "the curve has a variable other than t and s")
		if changed.variables[v].Integer && changed.owner(v) != Local && (p.mentions(w.isS) || !staysWhole(p, w.t())) {
			refuse("the integer %s is not whole", changed.variables[v].Name)
		}
	}
	original := witness{values: slices.Clone(values)}
	for v, image := range c.old {
		original.values[v] = w.fixing(none).of(image)
	}
	fix := original.fixing(none)
	for j, c := range written.constraints {
		w.checkConstraint(j, c, fix)
	}
	for k, f := range changed.followers {
		w.addFollower(k, f)
	}
	return w
}

// staysWhole reports whether p is whole for every whole t. It is, if it is at one more in a row than its degree.
func staysWhole(p poly, t int) bool {
	for at := range p.degreeIn(every) + 1 {
		if value, _ := substituting(map[int]poly{t: constant(integer(int64(at)))}).of(p).value(); !value.isWhole() {
			return false
		}
	}
	return true
}

func (w *witness) checkConstraint(j int, c constraint, fix *substitution) {
	along := w.cleared(fix.of(c.poly))
	if !slices.ContainsFunc(along, func(t term) bool { return c.equality || t.coefficient.sign() < 0 }) {
		return
	}
	if w.curved {
		refuse("the coefficients of constraint %d do not show that it holds along the curve", j)
	}
	size := zero
	for _, t := range c.poly {
		value, _ := fix.of(poly{t}).value()
		size = size.plus(value.abs())
	}
	violation := along[0].coefficient.abs().over(greater(one, size))
	if violation.compare(feasibilityTolerance) > 0 {
		refuse("the point fails constraint %d by %v", j, along[0].coefficient.abs())
	}
	w.violation = greater(w.violation, violation)
}

func (w *witness) addFollower(k int, o objective) {
	fix := w.fixing(func(v int) bool { return w.statement.owner(v) == k })
	f := newFollower(fix.of(o.minimized()).reduced())
	for j, c := range w.statement.constraints {
		if c.owner == k {
			f.constrain(j, constraint{fix.of(c.poly).reduced(), c.equality, k})
		}
	}
	w.followers, w.gains = append(w.followers, f), append(w.gains, zero)
}

// objective returns the leader's at the point, to be minimized.
func (w *witness) objective() *number {
	value, _ := w.fixing(none).of(w.statement.objective.minimized()).value()
	return value
}

// finish refuses a witness that lacks a nested proof, and returns the most that a follower can gain.
func (w *witness) finish() (lowerGap *number) {
	s := w.statement
	for v, unknown := range s.variables {
		if unknown.Owner >= 0 && !w.settled[v] {
			refuse("no proof shows that %s is a best reply", unknown.Name)
		}
	}
	for k, all := range s.forAlls {
		for j, c := range all.body {
			if slices.ContainsFunc(c.sides(), func(side int) bool { return !w.bodies[demand{k, j, side}] }) {
				refuse("a proof is missing for constraint %d of the body of for-all %d", j, k)
			}
		}
	}
	lowerGap = zero
	for k, gain := range w.gains {
		if lowerGap = greater(lowerGap, gain); gain.compare(replyTolerance) > 0 {
			refuse("follower %d may still gain %v, which is more than 1e-6", k, gain)
		}
	}
	if w.curved {
		w.checkLoose()
		w.checkFall()
	}
	return lowerGap
}
