package infer

import (
	"cmp"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// span is an interval of rationals.
type span struct{ lo, hi end }

// end is a rational, or an infinity of the given sign.
type end struct {
	value    poly.Rat
	infinite int
}

func (a end) sign() int { return cmp.Or(a.infinite, a.value.Sign()) }

func (a end) less(b end) bool { return cmp.Or(a.infinite-b.infinite, a.value.Cmp(b.value)) < 0 }

// add is for two ends of the same side.
func (a end) add(b end) end {
	if side := cmp.Or(a.infinite, b.infinite); side != 0 {
		return end{infinite: side}
	}
	return end{value: a.value.Add(b.value)}
}

// mul takes 0·∞ as 0: an infinite end stands for finite numbers.
func (a end) mul(b end) end {
	if a.infinite != 0 || b.infinite != 0 {
		return end{infinite: a.sign() * b.sign()}
	}
	return end{value: a.value.Mul(b.value)}
}

func hull(ends ...end) span {
	s := span{ends[0], ends[0]}
	for _, e := range ends[1:] {
		if e.less(s.lo) {
			s.lo = e
		} else if s.hi.less(e) {
			s.hi = e
		}
	}
	return s
}

func (a span) Add(b span) span { return span{a.lo.add(b.lo), a.hi.add(b.hi)} }

func (a span) Mul(b span) span {
	if a.lo == a.hi {
		return hull(a.lo.mul(b.lo), a.lo.mul(b.hi))
	}
	return hull(a.lo.mul(b.lo), a.lo.mul(b.hi), a.hi.mul(b.lo), a.hi.mul(b.hi))
}

func (a span) Pow(e int) span {
	lo, hi := a.lo, a.hi
	for range e - 1 {
		lo, hi = lo.mul(a.lo), hi.mul(a.hi)
	}
	if e%2 == 0 && a.lo.sign() < 0 && a.hi.sign() > 0 {
		return hull(lo, hi, end{})
	}
	return hull(lo, hi)
}
