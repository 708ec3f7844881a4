package table

import (
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Limits that keep a number near the range of floating point, and quick to read.
const (
	maxExponent   = 300
	maxNumberText = 1000
)

const digits = "0123456789"

// reading is what a cell says by itself.
type reading struct {
	value    poly.Rat // with a decimal point, if doubtful
	isNumber bool
	doubtful bool  // a decimal comma gives another value
	proves   marks // the only decimal mark with which it is a number
}

func (t *Table) readNumber(text string) reading {
	if text == "" || len(text) > maxNumberText || unicode.IsLetter(rune(text[0])) && text[0] < unicode.MaxASCII {
		return reading{}
	}
	if t.separator == noSeparator && strings.Contains(text, " ") {
		return reading{} // "1 234" may be two cells
	}
	text = plain(text)
	if top, bottom, divided := strings.Cut(text, "/"); divided {
		return readFraction(top, bottom)
	}
	withPoint, pointFits := readDecimal(text, '.', ',')
	if !strings.ContainsAny(text, ".,") {
		return reading{value: withPoint, isNumber: pointFits}
	}
	withComma, commaFits := readDecimal(text, ',', '.')
	switch {
	case pointFits && commaFits:
		return reading{value: withPoint, isNumber: true, doubtful: true}
	case pointFits:
		return reading{value: withPoint, isNumber: true, proves: point}
	case commaFits:
		return reading{value: withComma, isNumber: true, proves: comma}
	}
	return reading{}
}

// plain replaces typographic signs, digits and spaces by those of ASCII.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
			return r
		case r == '−' || '‐' <= r && r <= '–':
			return '-'
		case '！' <= r && r <= '～':
			return r - '！' + '!'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, text)
}

func readFraction(top, bottom string) reading {
	numerator, errTop := strconv.ParseInt(top, 10, 64)
	denominator, errBottom := strconv.ParseInt(bottom, 10, 64)
	isDate := len(top) > 1 && top[0] == '0' || strings.HasPrefix(bottom, "0")
	if errTop != nil || errBottom != nil || denominator <= 0 || isDate {
		return reading{}
	}
	return reading{value: poly.Frac(numerator, denominator), isNumber: true}
}

// readDecimal reads a number with the given marks for decimals and for thousands.
func readDecimal(text string, decimal, thousands byte) (value poly.Rat, ok bool) {
	text, negative := strings.CutPrefix(text, "-")
	if !negative {
		text = strings.TrimPrefix(text, "+")
	}
	exponent, scientific := 0, false
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		var err error
		if exponent, err = strconv.Atoi(text[i+1:]); err != nil || exponent < -maxExponent || exponent > maxExponent {
			return value, false
		}
		text, scientific = text[:i], true
	}
	whole, fraction := text, ""
	if i := strings.IndexByte(text, decimal); i >= 0 {
		whole, fraction = text[:i], text[i+1:]
	}
	if !allDigits(whole) {
		if whole, ok = ungroup(whole, thousands); !ok || scientific {
			return value, false
		}
	}
	if !allDigits(fraction) || len(whole)+len(fraction) == 0 {
		return value, false
	}
	value = scaled(whole+fraction, exponent-len(fraction))
	if negative {
		value = value.Neg()
	}
	return value, true
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}

// ungroup returns the digits of 1,234,567, of 1 234 567, of 1'234'567 or of India's 12,34,567.
func ungroup(text string, thousands byte) (string, bool) {
	rest := strings.TrimLeft(text, digits)
	mark := rest[0]
	if lead := len(text) - len(rest); lead == 0 || lead > 3 || text[0] == '0' || mark != thousands && mark != ' ' && mark != '\'' {
		return "", false
	}
	groups := strings.Split(text, rest[:1])
	for i, group := range groups[1:] {
		indian := mark == ',' && len(group) == 2 && i+2 < len(groups)
		if !allDigits(group) || len(group) != 3 && !indian {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// scaled returns the whole number with these digits, times 10 to the power.
func scaled(number string, power int) poly.Rat {
	var value poly.Rat
	if small, err := strconv.ParseInt(number, 10, 64); err == nil {
		value = poly.Int(small)
	} else {
		large, _ := new(big.Int).SetString(number, 10)
		value = poly.FromBig(new(big.Rat).SetInt(large))
	}
	switch {
	case power < 0:
		return value.Quo(poly.Int(10).Pow(-power))
	case power > 0:
		return value.Mul(poly.Int(10).Pow(power))
	}
	return value
}
