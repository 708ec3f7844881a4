package typeset

import (
	"slices"
	"strings"
	"unicode"
)

// Line is a row of words and mathematics. Lines are values: no function changes one.
type Line []atom

type kind uint8

const (
	word     kind = iota // prose, with the space that follows it
	name                 // a variable, whose index is written x[1] in plain text
	symbol               // notation, whose index is written P_0 in plain text
	function             // an upright name
	number               // digits, perhaps with a point and an exponent
	fraction             // text over below
	times                // between factors; seen only in plain text or at a break
	sign                 // a leading minus
	operator
	relation
	opening
	closing
	comma
	gap // a wide space
)

type atom struct {
	kind        kind
	text, below string
	sub, sup    string
}

// Signs that formulas are made of.
var (
	Plus    = Line{{kind: operator, text: "+"}}
	Minus   = Line{{kind: operator, text: "-"}}
	Times   = Line{{kind: times, text: "*"}}
	Equals  = Line{{kind: relation, text: "="}}
	AtLeast = Line{{kind: relation, text: "≥"}}
	AtMost  = Line{{kind: relation, text: "≤"}}
	Above   = Line{{kind: relation, text: ">"}}
	In      = Line{{kind: relation, text: "∈"}}
	Comma   = Line{{kind: comma, text: ","}}
	Gap     = Line{{kind: gap}}
	Zero    = Line{{kind: number, text: "0"}}
)

// Cat joins lines end to end.
func Cat(parts ...Line) Line { return slices.Concat(parts...) }

// Join puts a separator between lines.
func Join(parts []Line, separator Line) Line {
	var line Line
	for i, part := range parts {
		if i > 0 {
			line = append(line, separator...)
		}
		line = append(line, part...)
	}
	return line
}

// Words is prose.
func Words(text string) Line {
	var line Line
	for w := range strings.SplitAfterSeq(Printable(text), " ") {
		if w != "" {
			line = append(line, atom{kind: word, text: w})
		}
	}
	return line
}

// Printable makes spaces of line breaks and tabs, and replaces the other
// characters that a terminal would obey rather than show.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Name is a variable as a model writes it, such as "cost", "x[2]" or "dual(need)".
func Name(text string) Line {
	text = Printable(text)
	if label, ok := strings.CutPrefix(text, "dual("); ok && strings.HasSuffix(label, ")") {
		return Call("dual", Line{indexed(strings.TrimSuffix(label, ")"))})
	}
	return Line{indexed(text)}
}

func indexed(text string) atom {
	base, index, _ := strings.Cut(text, "[")
	if index, closed := strings.CutSuffix(index, "]"); closed && base != "" && index != "" && strings.Trim(index, "0123456789, ") == "" {
		return atom{kind: name, text: base, sub: index}
	}
	return atom{kind: name, text: text}
}

// Symbol is a letter of the method's notation, with an index that may be empty.
func Symbol(letter, index string) Line {
	return Line{{kind: symbol, text: Printable(letter), sub: Printable(index)}}
}

// Call is an upright function of its arguments.
func Call(title string, arguments ...Line) Line {
	return Cat(Line{{kind: function, text: Printable(title)}}, Tuple(arguments...))
}

// Tuple lists its items in round brackets.
func Tuple(items ...Line) Line { return fenced("(", Join(items, Comma), ")") }

// Interval is [lo, hi].
func Interval(lo, hi Line) Line { return fenced("[", Cat(lo, Comma, hi), "]") }

// Angled is ⟨inner⟩.
func Angled(inner Line) Line { return fenced("⟨", inner, "⟩") }

func fenced(left string, inner Line, right string) Line {
	return Cat(Line{{kind: opening, text: left}}, inner, Line{{kind: closing, text: right}})
}

// Quotient is above/below, with the brackets that each needs.
func Quotient(above, below Line) Line {
	if slices.ContainsFunc(above, func(a atom) bool { return a.kind == operator || a.kind == fraction }) {
		above = Tuple(above)
	}
	if len(below) != 1 || below[0].kind == fraction {
		below = Tuple(below)
	}
	return Cat(above, Line{{kind: operator, text: "/"}}, below)
}

// Space is the set of real vectors of a length.
func Space(length int) Line { return power(Symbol("ℝ", ""), length) }

// Negated puts a minus before l, which is one term.
func (l Line) Negated() Line { return Cat(Line{{kind: sign, text: "-"}}, l) }

// Raised sets an exponent on the last atom of l, which is not empty.
func (l Line) Raised(exponent string) Line {
	raised := slices.Clone(l)
	raised[len(l)-1].sup = Printable(exponent)
	return raised
}

// Noted adds a remark in brackets, if there is one.
func (l Line) Noted(remark Line) Line {
	if len(remark) == 0 {
		return l
	}
	return Cat(l, Gap, Words("("), remark, Words(")"))
}
