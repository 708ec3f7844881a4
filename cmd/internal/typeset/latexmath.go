package typeset

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// latexText sets a line as prose, with its formulas inline.
func (l Line) latexText() string {
	var text strings.Builder
	for start, end := 0, 1; start < len(l); start, end = end, end+1 {
		if l[start].kind == word {
			text.WriteString(breakable(l[start].text))
			continue
		}
		for end < len(l) && l[end].kind != word {
			end++
		}
		formula := l[start:end].latexMath()
		text.WriteString("$" + strings.ReplaceAll(formula, ", ", `,\allowbreak `) + "$")
	}
	return text.String()
}

// breakable escapes a word, and lets one that may be wider than a column break inside.
func breakable(text string) string {
	const longest = 16
	var pieces []string
	runes := []rune(text)
	for ; len(runes) > longest; runes = runes[longest/2:] {
		pieces = append(pieces, escapeLaTeX(string(runes[:longest/2]), romanCharacter))
	}
	return strings.Join(append(pieces, escapeLaTeX(string(runes), romanCharacter)), `\allowbreak{}`)
}

// latexMath sets a line in math mode.
func (l Line) latexMath() string {
	var parts []string
	for i := 0; i < len(l); i++ {
		switch a := l[i]; {
		case a.kind == word:
			text := a.text
			for ; i+1 < len(l) && l[i+1].kind == word; i++ {
				text += l[i+1].text
			}
			parts = append(parts, `\text{`+escapeLaTeX(text, romanCharacter)+"}")
		case a.kind == sign && i > 0 && l[i-1].kind == word: // or it would be spaced as a difference
			parts = append(parts, "{-}")
		case a.kind != times:
			parts = append(parts, a.latex())
		case l.needsDot(i):
			parts = append(parts, `\cdot`)
		case l.needsSpace(i):
			parts = append(parts, `\,`)
		}
	}
	return strings.Join(parts, " ")
}

// needsDot reports whether the factors around l[i] would read as one name, or as a call.
func (l Line) needsDot(i int) bool {
	return i > 0 && i+1 < len(l) && l[i-1].kind == name && l.needsSpace(i)
}

// needsSpace reports whether a factor next to l[i] is a word, or a number with an exponent.
func (l Line) needsSpace(i int) bool {
	isLong := func(j int) bool {
		return j >= 0 && j < len(l) && (l[j].kind == function || l[j].kind == name && !l[j].isLetter() ||
			l[j].kind == number && strings.Contains(l[j].text, "e"))
	}
	return isLong(i-1) || isLong(i+1)
}

// isLetter reports whether a name is set as one character.
func (a atom) isLetter() bool { return utf8.RuneCountInString(Letters(a.text)) == 1 }

func (a atom) latex() string {
	text := a.text
	switch a.kind {
	case gap:
		return `\quad`
	case fraction:
		return `\tfrac{` + a.text + "}{" + a.below + "}"
	case function:
		text = `\text{` + escapeLaTeX(text, romanCharacter) + "}"
	case number:
		if mantissa, exponent, ok := a.scientific(); ok {
			text = mantissa + `\cdot 10^{` + exponent + "}"
		}
	case name, symbol:
		text = latexName(Letters(a.text))
	default:
		if command, ok := mathCommand([]rune(text)[0]); ok {
			text = command
		} else if text == ":" {
			text = "{:}"
		}
	}
	if a.sub != "" {
		text += "_{" + latexScript(a.sub) + "}"
	}
	if a.sup != "" {
		text += "^{" + latexScript(a.sup) + "}"
	}
	return text
}

// scientific splits a number such as 1.5e-07 into 1.5 and -7.
func (a atom) scientific() (mantissa, exponent string, ok bool) {
	mantissa, exponent, ok = strings.Cut(a.text, "e")
	if ok {
		exponent = strings.TrimPrefix(exponent[:1], "+") + strings.TrimLeft(exponent[1:], "0")
	}
	return mantissa, exponent, ok
}

const asciiLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

func latexName(text string) string {
	if r, size := utf8.DecodeRuneInString(text); size == len(text) {
		if command, ok := mathCommand(r); ok {
			return command
		}
		if strings.Contains(asciiLetters, text) {
			return text
		}
	}
	if base, primed := strings.CutSuffix(text, "′"); primed && base != "" {
		return "{" + latexName(base) + "'}"
	}
	return `\textit{` + escapeLaTeX(text, romanCharacter) + "}"
}

func latexScript(text string) string {
	if strings.Trim(text, asciiLetters+"0123456789,/*+-() ") == "" {
		return strings.ReplaceAll(text, " ", "")
	}
	return `\text{` + escapeLaTeX(text, romanCharacter) + "}"
}

// accented are the letters beyond ASCII that LaTeX sets with no font package.
const accented = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŁłŃńŇňŌōŐőŒœŘřŚśŞşŠšŤťŪūŮůŰűŹźŻżŽž"

// escapeLaTeX makes text of anything. The ASCII characters that TeX would obey
// or misprint go through special; those that pdflatex lacks become code points.
func escapeLaTeX(text string, special func(rune) string) string {
	var out strings.Builder
	for _, r := range text {
		command, isMath := mathCommand(r)
		switch {
		case strings.ContainsRune("\\{}$&#^_%~<>|\"`[]*", r):
			out.WriteString(special(r))
		case r < unicode.MaxASCII || strings.ContainsRune(accented, r):
			out.WriteRune(r)
		case r == '–' || r == '—':
			out.WriteString("--")
		case r == '’':
			out.WriteString("'")
		case isMath:
			out.WriteString(`\ensuremath{` + command + "}")
		default:
			fmt.Fprintf(&out, "(U+%04X)", r)
		}
	}
	return out.String()
}

func romanCharacter(r rune) string {
	switch r {
	case '{', '}', '$', '&', '#', '_', '%':
		return `\` + string(r)
	case '<', '>', '|':
		return `\ensuremath{` + string(r) + "}"
	case '[', ']', '*': // each could be taken for an option of the command before it
		return "{" + string(r) + "}"
	}
	return `\texttt{` + typewriterCharacter(r) + "}"
}

func typewriterCharacter(r rune) string { return fmt.Sprintf(`\symbol{%d}`, r) }

// points estimates the width of an atom in Computer Modern at 10pt, and errs on the wide side.
func (a atom) points() float64 {
	const digit, scriptDigit, spacedOperator = 5, 4.1, 13.4
	scripts := 0.8 * max(textPoints(a.sub), textPoints(a.sup))
	if scripts > 0 {
		scripts += 0.6
	}
	switch a.kind {
	case operator, relation:
		return spacedOperator
	case sign, gap:
		return 10
	case times:
		return 0.6
	case fraction:
		return scriptDigit*float64(max(len(a.text), len(a.below))) + 2.5
	case number:
		if strings.Contains(a.text, "e") {
			return digit*float64(len(a.text)) + spacedOperator
		}
		return digit*float64(len(a.text)) + scripts
	case word, function:
		return textPoints(a.text) + scripts
	}
	return textPoints(Letters(a.text)) + 0.8 + scripts
}

func textPoints(text string) float64 {
	total := 0.0
	for _, r := range text {
		_, isMath := mathCommand(r)
		switch {
		case strings.ContainsRune(" iljt.,:;()[]'⟨⟩", r):
			total += 3.7
		case r == 'M' || r == 'W':
			total += 10.5
		case isMath || unicode.IsUpper(r) || strings.ContainsRune("mw<>=+%&#@", r):
			total += 8
		case r > unicode.MaxASCII && !strings.ContainsRune(accented+"–—’", r):
			total += 45 // its code point
		default:
			total += 5.2
		}
	}
	return total
}
