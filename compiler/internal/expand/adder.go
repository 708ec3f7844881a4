package expand

import (
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// adder sums polynomials in nearly linear time, by merging only parts of like
// size. It checks each merge, since denominators can double in length at every one.
type adder struct {
	e     *expander
	pos   lang.Pos
	loose []poly.Term // plain terms, not yet sorted into a part
	parts []part      // each less than half the size of the one before
}

type part struct {
	sum  poly.Poly
	size int
}

// mostLoose plain terms are too few for their sum to pass maxBits by much.
const mostLoose = 512

func (a *adder) add(p poly.Poly) bool {
	const fewTerms = 4
	size, ok := a.e.admit(a.pos, p)
	if !ok || !a.e.spend(a.pos, termWork*size) {
		return false
	}
	if size > fewTerms || size > len(p.Terms()) && !p.IsZero() {
		a.push(part{p, size})
	} else if a.loose = append(a.loose, p.Terms()...); len(a.loose) >= mostLoose {
		a.push(a.checked(poly.FromTerms(a.loose)))
		a.loose = make([]poly.Term, 0, mostLoose+fewTerms)
	}
	return !a.e.stopped
}

// size returns the number of plain terms held.
func (a *adder) size() int {
	size := len(a.loose)
	for _, p := range a.parts {
		size += p.size
	}
	return size
}

func (a *adder) checked(sum poly.Poly) part {
	size, _ := a.e.admit(a.pos, sum)
	a.e.spend(a.pos, size-len(sum.Terms())) // plain terms were paid for on entry
	return part{sum, size}
}

func (a *adder) push(p part) {
	for n := len(a.parts); n > 0 && 2*p.size >= a.parts[n-1].size && !a.e.stopped; n-- {
		p = a.checked(p.sum.Add(a.parts[n-1].sum))
		a.parts = slices.Delete(a.parts, n-1, n)
	}
	a.parts = append(a.parts, p)
}

func (a *adder) total() value {
	total := a.checked(poly.FromTerms(a.loose))
	for _, p := range slices.Backward(a.parts) {
		if !a.e.stopped {
			total = a.checked(total.sum.Add(p.sum))
		}
	}
	if a.e.stopped {
		return value{}
	}
	return scalar(total.sum)
}
