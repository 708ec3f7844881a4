package expand

import (
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// A few characters can ask for more than any machine has. So the size of a
// power, a product, a range or a tower of defs is worked out before it is
// built, and a loop is judged by its first rounds. Whatever slips past those
// forecasts meets the running counts in budget.
const (
	maxVariables   = 100_000
	maxFollowers   = 1000
	maxDegree      = 100
	maxTerms       = 5_000_000 // in one value, in all named values, and in the finished model
	maxConstraints = 1_000_000
	maxParameters  = 1_000_000 // entries; within the range that bytecode numbers them in
	maxDigits      = 10_000    // of a numerator or a denominator
	maxBits        = maxDigits*3322/1000 + 1

	// Work is counted in steps: one for each node evaluated, and termWork for
	// each term made. maxWork lets a loop build maxTerms terms of a few factors.
	termWork = 4
	maxWork  = 120_000_000
	// The product of nested ranges overstates the rounds where an inner range
	// depends on an outer index, so it must pass maxWork by a wide margin.
	hopelessRounds = 5 * maxWork
)

// budget holds the running counts.
type budget struct {
	work, nextPoll   int
	named, inModel   int // terms held
	parameterEntries int
	sourceBytes      int
}

// refuse reports a limit that has been passed, and stops the expansion.
func (e *expander) refuse(pos lang.Pos, message, remedy string) value {
	e.fail(pos, message, remedy)
	e.stopped = true
	return value{}
}

func (e *expander) refuseTerms(pos lang.Pos) {
	e.refuse(pos, "this expands past the limit of five million terms", "lower the sizes or the degree, or give a repeated part a variable of its own")
}

func (e *expander) refuseWork(pos lang.Pos) {
	e.refuse(pos, "expanding this takes more work than the limit of five million terms allows", "shorten the loops, or name repeated parts with let")
}

func (e *expander) refuseDigits(pos lang.Pos) value {
	return e.refuse(pos, fmt.Sprintf("this number is longer than the limit of %d digits", maxDigits), "choose units that keep the numbers moderate")
}

func (e *expander) failDegree(pos lang.Pos) value {
	return e.fail(pos, fmt.Sprintf("the degree here is above the limit of %d", maxDegree), "give a part of it a variable of its own")
}

// spend counts work, and reports whether the expansion may go on.
func (e *expander) spend(pos lang.Pos, steps int) bool {
	const stepsBetweenPolls = 1 << 14
	if e.work += steps; e.work > e.nextPoll && !e.stopped {
		e.nextPoll = e.work + stepsBetweenPolls
		if e.work > maxWork {
			e.refuseWork(pos)
		}
		e.stopped = e.stopped || e.ctx.Err() != nil
	}
	return !e.stopped
}

// hold adds size to a count of terms, and reports whether that is within the limit.
func (e *expander) hold(pos lang.Pos, held *int, size int) bool {
	if *held += size; *held > maxTerms {
		e.refuseTerms(pos)
	}
	return !e.stopped
}

// termSize is how many plain terms one counts for. Many factors take more
// memory, and reducing a long fraction takes time quadratic in its length.
func termSize(degree, bits int) int {
	size := 1 + degree/16
	if words := bits / 64; words > 0 {
		size += 2 + words*words/16
	}
	return size
}

// measure returns the size of p in plain terms, and the length of its longest coefficient.
func measure(p poly.Poly) (size, bits int) {
	for _, t := range p.Terms() {
		length := t.Coefficient.BitLen()
		size, bits = size+termSize(t.Monomial.Degree(), length), max(bits, length)
	}
	return max(size, 1), bits
}

// admit returns the size of a new polynomial, and whether it is within the limits.
func (e *expander) admit(pos lang.Pos, p poly.Poly) (size int, ok bool) {
	size, bits := measure(p)
	if bits > maxBits {
		e.refuseDigits(pos)
	} else if size > maxTerms {
		e.refuseTerms(pos)
	}
	return size, !e.stopped
}

// affords checks a forecast of the terms in a result and of those made on the way to it.
func (e *expander) affords(pos lang.Pos, result, made float64) bool {
	if result > maxTerms {
		e.refuseTerms(pos)
	} else if termWork*made > float64(maxWork-e.work) {
		e.refuseWork(pos)
	}
	return !e.stopped
}

// worthForecasting is the number of terms below which building is as quick as foreseeing.
const worthForecasting = 1e4

func (e *expander) affordsProduct(pos lang.Pos, p, q poly.Poly) bool {
	pairs := float64(len(p.Terms())) * float64(len(q.Terms()))
	if pairs < worthForecasting {
		return true
	}
	variables := append(p.Variables(), q.Variables()...)
	slices.Sort(variables)
	return e.affords(pos, min(pairs, monomials(len(slices.Compact(variables)), p.Degree()+q.Degree())), pairs)
}

func (e *expander) affordsPower(pos lang.Pos, p poly.Poly, n int) bool {
	terms := len(p.Terms())
	if math.Pow(float64(terms), float64(n)) < worthForecasting {
		return true
	}
	_, bits := measure(p)
	variables, growth := len(p.Variables()), float64(bits-1)+math.Log2(float64(terms))
	var size, made float64
	for k := 1; k <= n; k++ {
		made += size * float64(terms)
		distinct := min(monomials(terms-1, k), monomials(variables, k*p.Degree()))
		size = distinct * float64(termSize(k*p.Degree(), int(float64(k)*growth)))
	}
	return e.affords(pos, size, made)
}

// monomials returns how many there are of at most the given degree.
func monomials(variables, degree int) float64 {
	n := 1.0
	for k := 1; k <= degree; k++ {
		n *= float64(variables+k) / float64(k)
	}
	return n
}

// pace judges a loop by its rounds so far. The first is left out, since it may
// evaluate names that the others only look up.
type pace struct {
	rounds, done, workAfterFirst int
}

func (e *expander) keepsPace(pos lang.Pos, p *pace) bool {
	const fairSample = maxWork / 200
	if p.done++; p.done == 1 {
		p.workAfterFirst = e.work
	} else if spent := e.work - p.workAfterFirst; spent > fairSample && float64(spent)/float64(p.done-1)*float64(p.rounds-p.done) > maxWork {
		e.refuseWork(pos)
	}
	return e.spend(pos, 1)
}

// checkRange refuses a coefficient that the runtime's floating point would turn into infinity or zero.
func (e *expander) checkRange(pos lang.Pos, p poly.Poly) bool {
	const surelyInRange, largest = 900, 1e300
	for _, t := range p.Terms() {
		if t.Coefficient.BitLen() < surelyInRange {
			continue
		}
		if size := math.Abs(t.Coefficient.Float()); size > largest || size < 1/largest {
			e.fail(pos, "a coefficient here is outside the limits of 1e-300 and 1e300", "choose units that keep the numbers moderate")
			return false
		}
	}
	return true
}
