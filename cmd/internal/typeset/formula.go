package typeset

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const transposition = "⊤"

// Relation is a sign that compares, as a model writes it.
func Relation(text string) Line {
	switch text {
	case "<=":
		return AtMost
	case ">=":
		return AtLeast
	case "!=":
		return Line{{kind: relation, text: "≠"}}
	case "<", ">", ":":
		return Line{{kind: relation, text: text}}
	}
	return Equals
}

// Brackets are an opening and a closing sign.
type Brackets struct{ left, right string }

// The brackets.
var (
	Round   = Brackets{"(", ")"}
	Square  = Brackets{"[", "]"}
	Curly   = Brackets{"{", "}"}
	Angles  = Brackets{"⟨", "⟩"}
	Bars    = Brackets{"|", "|"}
	Norm    = Brackets{"‖", "‖"}
	Floor   = Brackets{"⌊", "⌋"}
	Ceiling = Brackets{"⌈", "⌉"}
)

// Around lists items between the brackets, which are tall if an item is.
func (b Brackets) Around(items ...Line) Line {
	inner := Join(items, Comma)
	tall := slices.ContainsFunc(inner, func(a atom) bool { return a.kind == large || a.kind == fraction && !a.isNumber() })
	return Cat(Line{{kind: opening, tall: tall, text: b.left}}, inner, Line{{kind: closing, tall: tall, text: b.right}})
}

// Tuple lists its items in round brackets.
func Tuple(items ...Line) Line { return Round.Around(items...) }

// Vector is a tuple, or its one item.
func Vector(items []Line) Line {
	if len(items) == 1 {
		return items[0]
	}
	return Tuple(items...)
}

// Quotient is above/below on one line, with the brackets that each needs.
func Quotient(above, below Line) Line {
	return Cat(numerator(above), Line{{kind: operator, text: "/"}}, divisor(below))
}

func numerator(l Line) Line {
	if len(l.cut(between)) > 1 || slices.ContainsFunc(l, func(a atom) bool { return a.kind == fraction || a.kind == large }) {
		return Tuple(l)
	}
	return l
}

func divisor(l Line) Line {
	if len(l) != 1 || l[0].kind == fraction {
		return Tuple(l)
	}
	return l
}

// Fraction sets one line over another.
func Fraction(above, below Line) Line {
	return Line{{kind: fraction, nested: &nest{above: above, below: below}}}
}

// Root is the square root of inner.
func Root(inner Line) Line { return Line{{kind: radical, nested: &nest{above: inner}}} }

// Limits say what a sum or a product runs over: "i = 1" to "n", or "v ∈ V" with no To. If may be empty too.
type Limits struct{ From, To, If Line }

// Sum is the sign ∑ with the limits.
func (l Limits) Sum() Line { return l.on("∑") }

// Product is the sign ∏ with the limits.
func (l Limits) Product() Line { return l.on("∏") }

func (l Limits) on(text string) Line {
	return Line{{kind: large, text: text, nested: &nest{sub: l.From, sup: l.To, below: l.If}}}
}

// The sets of numbers.
var (
	Reals    = Line{{kind: symbol, text: "ℝ"}}
	Integers = Line{{kind: symbol, text: "ℤ"}}
)

// Quoted is a text that stands as a value.
func Quoted(text string) Line { return Upright("“" + text + "”") }

// Cross is the sign between the sizes of a matrix.
var Cross = Line{{kind: operator, text: "×"}}

// Indexed adds an index to the last atom of l, after those that it has.
func (l Line) Indexed(index Line) Line {
	if len(index) == 0 {
		return l
	}
	return l.scripted(func(n *nest) {
		if n.sub != nil {
			index = Cat(n.sub, Comma, index)
		}
		n.sub = index
	})
}

// Power sets an exponent on the last atom of l.
func (l Line) Power(exponent Line) Line { return l.scripted(func(n *nest) { n.sup = exponent }) }

// Raised is Power, for an exponent in digits.
func (l Line) Raised(exponent string) Line { return l.Power(script(exponent)) }

// Transposed marks the last atom of l as transposed.
func (l Line) Transposed() Line { return l.Power(Symbol(transposition, "")) }

// scripted changes the scripts of the last atom, after putting l in brackets if that atom can take no more.
func (l Line) scripted(change func(*nest)) Line {
	if len(l) == 0 || !l[len(l)-1].takesScripts() {
		l = Tuple(l)
	}
	l = slices.Clone(l)
	last := &l[len(l)-1]
	last.nested = new(last.parts())
	change(last.nested)
	return l
}

func (a atom) takesScripts() bool {
	if _, _, scientific := a.scientific(); scientific {
		return false
	}
	return a.parts().sup == nil && a.kind != fraction && a.kind != radical && a.kind != large && a.kind != word
}

// isNumber reports whether a is a number, or a fraction of two.
func (a atom) isNumber() bool {
	n := a.parts()
	return a.kind == number || a.kind == fraction && len(n.above) == 1 && len(n.below) == 1 &&
		n.above[0].kind == number && n.below[0].kind == number
}

// isLetter reports whether a name is set as one character.
func (a atom) isLetter() bool {
	return utf8.RuneCountInString(Letters(strings.TrimSuffix(a.text, "′"))) == 1
}

// needsDot reports whether the factors around l[i] would read as one name or number, or as a call.
func (l Line) needsDot(i int) bool {
	return i > 0 && i+1 < len(l) && (l[i+1].isNumber() || l[i-1].isNumber() && l[i+1].kind == fraction ||
		l[i-1].kind == name && l[i-1].nested == nil && l.needsSpace(i))
}

// needsSpace reports whether a factor next to l[i] is a word, or a number with an exponent or dots.
func (l Line) needsSpace(i int) bool {
	isLong := func(j int) bool {
		return j >= 0 && j < len(l) && (l[j].kind == function || l[j].kind == name && !l[j].isLetter() ||
			l[j].kind == number && strings.ContainsAny(l[j].text, "e…"))
	}
	return isLong(i-1) || isLong(i+1)
}
