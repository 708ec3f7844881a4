package typeset

import "strings"

// A breakRule says whether a line may be broken between two atoms, inside so many brackets.
type breakRule func(before, after atom, depth int) bool

// breakRules go from the best places to break to the worst.
var breakRules = []breakRule{atGap, between, breaksWell, func(_, _ atom, _ int) bool { return true }}

func atGap(_, after atom, depth int) bool { return after.kind == gap && depth == 0 }

// between is for the breaks outside all brackets.
func between(before, after atom, depth int) bool {
	return depth == 0 && breaksWell(before, after, depth)
}

func breaksWell(before, after atom, _ int) bool {
	switch after.kind {
	case operator, relation, gap:
		return true
	case times:
		return before.kind == closing
	default:
		return before.kind == comma || before.kind == word && strings.HasSuffix(before.text, " ")
	}
}

// deepens is what an atom adds to the count of open brackets.
func (a atom) deepens() int {
	switch {
	case a.kind == opening:
		return 1
	case a.kind == closing && a.text != ":":
		return -1
	}
	return 0
}

func (l Line) cut(allowed breakRule) (pieces []Line) {
	start, depth := 0, 0
	for i := 1; i <= len(l); i++ {
		if depth += l[i-1].deepens(); i == len(l) || allowed(l[i-1], l[i], depth) {
			pieces, start = append(pieces, l[start:i]), i
		}
	}
	return pieces
}

// chunks cuts a line at the places where a break reads well.
func (l Line) chunks() []Line { return l.cut(breaksWell) }

// wrap breaks a line into at least one line no wider than width, as far as the page allows.
func (p page) wrap(line Line, width float64) []Line {
	lines, used := []Line{nil}, 0.0
	var place func(piece Line, rules []breakRule)
	place = func(piece Line, rules []breakRule) {
		size := p.measure(piece)
		switch {
		case size > width && len(rules) > 0:
			for _, smaller := range piece.cut(rules[0]) {
				place(smaller, rules[1:])
			}
			return
		case size > width && p.splitsAtoms && piece[0].flat() != nil:
			place(piece[0].flat(), breakRules)
			return
		case used > 0 && used+size > width:
			lines, used = append(lines, nil), 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], piece...)
		used += size
	}
	place(line, breakRules)
	return lines
}

// flattened is l with the flat form of each atom that is wider than the page.
func (p page) flattened(l Line) (flat Line) {
	for _, a := range l {
		if a.nested != nil && p.atomWidth(a) > p.width {
			flat = append(flat, p.flattened(a.flat())...)
		} else {
			flat = append(flat, a)
		}
	}
	return flat
}

// flat returns smaller atoms that say the same, or nil if there are none.
func (a atom) flat() Line {
	n, base := a.parts(), Line{{kind: a.kind, tall: a.tall, text: a.text}}
	mantissa, exponent, scientific := a.scientific()
	switch runes := []rune(a.text); {
	case a.kind == fraction:
		return Tuple(Quotient(n.above, n.below))
	case a.kind == radical:
		return Call("sqrt", n.above)
	case a.kind == large:
		return flatLimits(a.text, n)
	case n.sup != nil:
		return Cat(base.Indexed(n.sub), Upright("^"), Tuple(n.sup))
	case n.sub != nil:
		return Cat(base, Square.Around(n.sub))
	case scientific:
		return Cat(signed(mantissa), Times, Int(10).Power(signed(exponent)))
	case len(runes) < 2:
		return nil
	case a.kind == name || a.kind == symbol: // half a name could pass for a Greek letter
		a.kind = function
		fallthrough
	default:
		half := len(runes) / 2
		return Line{{kind: a.kind, text: string(runes[:half])}, {kind: a.kind, text: string(runes[half:])}}
	}
}

// flatLimits is "sum[i = 1..n if i ≠ 2]".
func flatLimits(sign string, n nest) Line {
	title, limits := "sum", n.sub
	if sign != "∑" {
		title = "prod"
	}
	if n.sup != nil {
		limits = Cat(limits, Upright(".."), n.sup)
	}
	if n.below != nil {
		limits = Cat(limits, Words(" if "), n.below)
	}
	return Cat(Upright(title), Square.Around(limits))
}
