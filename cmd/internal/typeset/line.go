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
	fraction             // above over below
	radical              // the square root of above
	large                // a sum or a product, from sub to sup, under the condition below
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
	kind   kind
	tall   bool // a bracket around a sum or a fraction
	text   string
	nested *nest // may be nil
}

// nest is the lines that an atom holds.
type nest struct{ sub, sup, above, below Line }

func (a atom) parts() nest {
	if a.nested == nil {
		return nest{}
	}
	return *a.nested
}

// is reports whether l is just the given number.
func (l Line) is(digits string) bool { return len(l) == 1 && l[0] == atom{kind: number, text: digits} }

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
	Colon   = Line{{kind: closing, text: ":"}} // in a slice, with no space around it
	Comma   = Line{{kind: comma, text: ","}}
	Gap     = Line{{kind: gap}}
	Dots    = Line{{kind: symbol, text: "…"}}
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
		return atom{kind: name, text: base, nested: &nest{sub: script(index)}}
	}
	return atom{kind: name, text: text}
}

// script sets the text of an index or an exponent.
func script(text string) Line {
	if text == "" {
		return nil
	}
	var items []Line
	for item := range strings.SplitSeq(Printable(text), ",") {
		switch item = strings.TrimSpace(item); {
		case strings.Trim(item, "0123456789/") == "":
			items = append(items, Line{{kind: number, text: item}})
		case len(item) == 1:
			items = append(items, Line{{kind: symbol, text: item}})
		default:
			items = append(items, Upright(item))
		}
	}
	return Join(items, Comma)
}

// Symbol is a letter of the method's notation, with an index that may be empty.
func Symbol(letter, index string) Line {
	return Line{{kind: symbol, text: Printable(letter)}}.Indexed(script(index))
}

// Upright is a word inside a formula, such as a function's name or a label.
func Upright(text string) Line { return Line{{kind: function, text: Printable(text)}} }

// Call is an upright function of its arguments.
func Call(title string, arguments ...Line) Line { return Cat(Upright(title), Tuple(arguments...)) }

// Negated puts a minus before l, which is one term.
func (l Line) Negated() Line { return Cat(Line{{kind: sign, text: "-"}}, l) }

// Noted adds a remark in brackets, if there is one.
func (l Line) Noted(remark Line) Line {
	if len(remark) == 0 {
		return l
	}
	return Cat(l, Gap, Words("("), remark, Words(")"))
}
