package typeset

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Style is how exact numbers are written. A page keeps to one, so that it never mixes decimals and fractions.
type Style uint8

// The styles.
const (
	Fractions Style = iota
	Decimals        // exact, or cut short with dots: 0.333333…
	Rounded         // to six digits, for what a run computed in floating point
)

const (
	briefDigits = 6
	// maxExactDigits is the longest decimal that is given whole.
	maxExactDigits = 20
	// maxLeadingZeros is where a power of ten reads better than a row of zeros.
	maxLeadingZeros = 6
)

// Int is a whole number.
func Int(n int) Line { return signed(strconv.Itoa(n)) }

// Float is f to so many significant digits. NaN is a dash, for "not known".
func Float(f float64, digits int) Line {
	switch {
	case math.IsNaN(f):
		return Words("–")
	case math.IsInf(f, 1):
		return Symbol("∞", "")
	case math.IsInf(f, -1):
		return Symbol("∞", "").Negated()
	case f == 0:
		return Zero
	}
	return signed(strconv.FormatFloat(f, 'g', digits, 64))
}

// Literal is a number as a model spells it.
func Literal(text string) Line {
	if text = strings.ToLower(text); strings.Trim(text, "0123456789.e+-") != "" || strings.HasSuffix(text, "e") {
		return Upright(text)
	}
	return signed(text)
}

func signed(digits string) Line {
	if size, isNegative := strings.CutPrefix(digits, "-"); isNegative {
		return signed(size).Negated()
	}
	return Line{{kind: number, text: digits}}
}

// Number is r in the style.
func (s Style) Number(r poly.Rat) Line {
	switch _, small := r.Int64(); {
	case r.Sign() < 0:
		return s.Number(r.Neg()).Negated()
	case s == Rounded && !small:
		return Float(r.Float(), briefDigits)
	case r.IsInt():
		return signed(r.String())
	case s == Decimals:
		return signed(decimal(r.Big()))
	}
	above, below, _ := strings.Cut(r.String(), "/")
	return Fraction(signed(above), signed(below))
}

// decimal writes a positive number exactly if that is short, and otherwise its first digits and dots.
func decimal(r *big.Rat) string {
	places, exact := r.FloatPrec()
	if !exact { // enough to reach the first digits, and a margin so that rounding does not
		places = r.Denom().BitLen() + briefDigits
	}
	whole, part, _ := strings.Cut(r.FloatString(places), ".")
	digits := strings.TrimLeft(whole+part, "0")
	zeros, dots := len(part)-len(digits), "" // between the point and the first digit
	if !exact || len(digits) > maxExactDigits {
		kept := max(briefDigits, -zeros+1)
		part, digits, dots = part[:zeros+kept], digits[:kept], "…"
	}
	if zeros < maxLeadingZeros {
		return whole + "." + part + dots
	}
	return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + dots + "e-" + strconv.Itoa(zeros+1)
}

// scientific splits a number such as 1.5e-07 into 1.5 and -7.
func (a atom) scientific() (mantissa, exponent string, ok bool) {
	if mantissa, exponent, ok = strings.Cut(a.text, "e"); !ok || a.kind != number {
		return "", "", false
	}
	size := strings.TrimLeft(exponent, "+-0")
	switch {
	case size == "":
		size = "0"
	case exponent[0] == '-':
		size = "-" + size
	}
	return mantissa, size, true
}
