package inspect

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// sentence makes a paragraph of text, with the next formula in place of each "{}".
// The text is ours: what a model supplies goes in as one of the formulas.
func sentence(text string, formulas ...typeset.Line) typeset.Paragraph {
	return typeset.Paragraph(phrase(text, formulas...))
}

// phrase is a sentence that goes inside a line.
func phrase(text string, formulas ...typeset.Line) typeset.Line {
	var line typeset.Line
	for i, words := range strings.Split(text, "{}") {
		if i > 0 {
			line = append(line, formulas[i-1]...)
		}
		line = append(line, typeset.Words(words)...)
	}
	return line
}

var (
	signs = map[string]typeset.Line{
		"=": typeset.Equals, ">": typeset.Above, ">=": typeset.AtLeast, "<=": typeset.AtMost, "+": typeset.Plus, "-": typeset.Minus,
	}
	// punctuated splits a word into its opening brackets, its body, and the punctuation after it.
	punctuated = pattern(`^([(\[]*)(dual\(.*?\)|.*?(?:\[[\d,]+\])?)([,:;.)\]]*)$`)
	// factor splits a factor into its minus sign, its base and its exponent.
	factor = pattern(`^(-?)(dual\(.*\)|[\pL_][\pL\d_]*′?(?:\[[\d,]+\])?|\d[\d./]*(?:e[-+]\d+)?)(?:\^(\d+))?$`)
	// numberedConstraint is how the compiler and the runtime name a constraint that has no label.
	numberedConstraint = pattern(`^[gh][1-9]\d*$`)
)

// pattern compiles an expression at its first use, so that other commands start no slower.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// remark sets words of the compiler or the runtime, such as "g2 > 0" or
// "stationarity in y[1]", with the formulas in them as mathematics.
func (s scope) remark(text string) typeset.Line {
	var line typeset.Line
	words, glued := strings.Fields(s.shortened().Replace(text)), true
	for i, word := range words {
		sign, isSign := signs[word]
		if !isSign && !glued {
			line = append(line, typeset.Words(" ")...)
		}
		if glued = isSign; isSign {
			line = append(line, sign...)
			continue
		}
		// A bare name could be an English word, so it counts only where a variable would stand.
		expected := i > 0 && words[i-1] == "in" || i == 0 && len(words) > 2 && words[1] == "in" ||
			i > 0 && signs[words[i-1]] != nil || i+1 < len(words) && signs[words[i+1]] != nil
		parts := punctuated().FindStringSubmatch(word)
		line = typeset.Cat(line, typeset.Words(parts[1]), s.term(parts[2], expected), typeset.Words(parts[3]))
	}
	return line
}

// term sets a word as a product such as -3*y[2]^2, if it is one.
func (s scope) term(word string, expected bool) typeset.Line {
	if word == "+Inf" || word == "-Inf" {
		infinity, _ := strconv.ParseFloat(word, 64)
		return typeset.Float(infinity, 0)
	}
	var factors []typeset.Line
	for text := range strings.SplitSeq(word, "*") {
		parts := factor().FindStringSubmatch(text)
		if parts == nil {
			return typeset.Words(word)
		}
		base := s.base(parts[2], expected || strings.ContainsAny(word, "*^["))
		if base == nil {
			return typeset.Words(word)
		}
		if parts[3] != "" {
			base = base.Raised(parts[3])
		}
		if parts[1] != "" {
			base = base.Negated()
		}
		factors = append(factors, base)
	}
	return typeset.Join(factors, typeset.Times)
}

// base sets a number, a constraint or a name, and returns nil for any other word.
func (s scope) base(text string, expected bool) typeset.Line {
	if value, err := strconv.ParseFloat(text, 64); err == nil && text[0] <= '9' {
		return typeset.Float(value, -1)
	}
	switch declared := s.taken(text); {
	case strings.ContainsAny(text, "[(") || declared && expected:
		return s.variable(text)
	case !declared && numberedConstraint().MatchString(text):
		return typeset.Symbol(s.letter(text[:1]), text[1:])
	case strings.Contains(text, "/") && !strings.Contains(text, "e"):
		if value, ok := new(big.Rat).SetString(text); ok {
			return s.number(poly.FromBig(value))
		}
	}
	return nil
}
