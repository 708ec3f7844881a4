package certificate

import (
	"bufio"
	"encoding/json"
	"math"
	"math/bits"
	"strconv"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// line builds one line of JSON at a time. The writer keeps its first error for Flush.
type line struct {
	*bufio.Writer
	pending []byte
}

func (l *line) raw(s string) *line {
	l.pending = append(l.pending, s...)
	return l
}

func (l *line) begin(key string) *line { return l.raw(`{"`).raw(key).raw(`":`) }

func (l *line) key(key string) *line { return l.raw(`,"`).raw(key).raw(`":`) }

func (l *line) end() {
	_, _ = l.Write(l.raw("}\n").pending)
	l.pending = l.pending[:0]
}

func (l *line) text(s string) *line {
	quoted, _ := json.Marshal(s) // a string always can be
	return l.raw(string(quoted))
}

func (l *line) integer(n int) *line { return l.whole(int64(n)) }

func (l *line) whole(n int64) *line {
	l.pending = strconv.AppendInt(l.pending, n, 10)
	return l
}

func (l *line) number(r poly.Rat) *line { return l.raw(`"`).raw(r.String()).raw(`"`) }

// float writes f exactly, as "MpE" for M·2^E.
func (l *line) float(f float64) *line {
	const mantissaBits = 53
	if f == math.Trunc(f) && math.Abs(f) < 1<<mantissaBits {
		return l.raw(`"`).whole(int64(f)).raw(`"`)
	}
	fraction, exponent := math.Frexp(f)
	mantissa := int64(fraction * (1 << mantissaBits))
	zeros := bits.TrailingZeros64(uint64(mantissa))
	return l.raw(`"`).whole(mantissa >> zeros).raw("p").integer(exponent - mantissaBits + zeros).raw(`"`)
}

func (l *line) integers(ns []int, name func(int) int) *line {
	return list(l, ns, func(n int) { l.integer(name(n)) })
}

// factors writes a monomial's variables, with repeats, each after a comma unless it opens a list.
func (l *line) factors(m poly.Monomial, name func(int) int) *line {
	for v, e := range m.Factors() {
		for range e {
			if l.pending[len(l.pending)-1] != '[' {
				l.raw(",")
			}
			l.integer(name(v))
		}
	}
	return l
}

func (l *line) poly(p poly.Poly, name func(int) int) *line {
	return list(l, p.Terms(), func(t poly.Term) { l.raw("[").number(t.Coefficient).factors(t.Monomial, name).raw("]") })
}

func list[T any](l *line, items []T, write func(T)) *line {
	return numbered(l, items, func(_ int, item T) { write(item) })
}

func numbered[T any](l *line, items []T, write func(int, T)) *line {
	l.raw("[")
	for i, item := range items {
		if i > 0 {
			l.raw(",")
		}
		write(i, item)
	}
	return l.raw("]")
}
