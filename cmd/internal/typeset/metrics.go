package typeset

import (
	"strings"
	"unicode"
)

// points estimates the width of an atom in Computer Modern at 10pt, and errs on the wide side.
func (a atom) points() float64 {
	const spacedOperator, largeOperator, thinSpace, scriptSize = 13.4, 14.5, 1.7, 0.85
	n := a.parts()
	scripts := scriptSize * max(n.sub.scriptPoints(), n.sup.scriptPoints())
	if scripts > 0 {
		scripts += 0.6
	}
	switch a.kind {
	case operator, relation:
		return spacedOperator
	case sign, gap:
		return 10
	case times:
		return thinSpace
	case comma:
		return 2.8 + thinSpace
	case fraction:
		return max(n.above.points(), n.below.points()) + 2.5
	case radical:
		return n.above.points() + 10
	case large:
		return max(largeOperator, scripts, scriptSize*n.below.scriptPoints()) + 2*thinSpace
	case opening, closing:
		if a.tall {
			return 7 + scripts
		}
		return 5 + scripts
	case number:
		if strings.Contains(a.text, "e") {
			scripts += 5
		}
		return textPoints(a.text) + scripts
	case word, function:
		return textPoints(a.text) + scripts
	}
	return textPoints(Letters(a.text)) + 0.8 + scripts
}

func (l Line) points() (total float64) {
	for i, a := range l {
		if total += a.points(); a.kind == times && l.needsDot(i) {
			total += dotPoints
		}
	}
	return total
}

const dotPoints = 7.3

// scriptPoints leaves out the space around signs, as TeX does in a script.
func (l Line) scriptPoints() float64 {
	total := l.points()
	for _, a := range l {
		if a.kind == operator || a.kind == relation {
			total -= 5
		}
	}
	return total
}

func textPoints(text string) float64 {
	total := 0.0
	for _, r := range text {
		switch {
		case r >= '0' && r <= '9':
			total += 5
		case strings.ContainsRune(" iljt.,:;()[]'", r):
			total += 3.7
		case r == 'M' || r == 'W' || r == '…' || r == '—':
			total += 12
		case strings.ContainsRune("mw<>=+%&#@", r):
			total += 8.4
		case r > unicode.MaxASCII && !strings.ContainsRune(accented+"–‘’“”", r):
			total += 45 // its code point
			if _, isMath := mathCommand(r); isMath {
				total -= 37
			}
		case unicode.IsUpper(r):
			total += 8
		default:
			total += 5.3
		}
	}
	return total
}
