package poly

import (
	"strconv"
	"strings"
)

// Format writes p in the syntax of a model, with name(v) for each variable.
func (p Poly) Format(name func(v int) string) string {
	if p.IsZero() {
		return "0"
	}
	var text strings.Builder
	for i, t := range p.terms {
		switch negative := t.Coefficient.Sign() < 0; {
		case negative && i == 0:
			text.WriteString("-")
		case negative:
			text.WriteString(" - ")
		case i > 0:
			text.WriteString(" + ")
		}
		var factors []string
		if size := t.Coefficient.Abs(); !size.Equal(Int(1)) || t.Monomial.Degree() == 0 {
			factors = append(factors, size.String())
		}
		for v, e := range t.Monomial.Factors() {
			factor := name(v)
			if e > 1 {
				factor += "^" + strconv.Itoa(e)
			}
			factors = append(factors, factor)
		}
		text.WriteString(strings.Join(factors, "*"))
	}
	return text.String()
}

// String names the variables v0, v1, …. Equal polynomials, and only they, give equal strings.
func (p Poly) String() string {
	return p.Format(func(v int) string { return "v" + strconv.Itoa(v) })
}
