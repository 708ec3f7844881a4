package typeset

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// latexText sets a line as prose that TeX may break, with its formulas inline.
func (l Line) latexText() string {
	const longestFormula = 100 // points; TeX breaks a formula only after a sign or a comma
	return l.latexProse(breakable, func(formula Line) string {
		var text strings.Builder
		for i, piece := range latexPage.wrap(formula, longestFormula) {
			if i > 0 && piece[0].kind != relation && piece[0].kind != operator {
				text.WriteString(` \allowbreak`)
			}
			text.WriteString(" " + strings.ReplaceAll(piece.latexMath(), " , ", ` ,\allowbreak `))
		}
		return strings.TrimSpace(text.String())
	})
}

// latexCell sets a line that is not to be broken.
func (l Line) latexCell() string {
	return l.latexProse(func(text string) string { return escapeLaTeX(text, romanCharacter) }, Line.latexMath)
}

func (l Line) latexProse(setWord func(string) string, setFormula func(Line) string) string {
	var text strings.Builder
	for start, end := 0, 1; start < len(l); start, end = end, end+1 {
		if l[start].kind == word {
			text.WriteString(setWord(l[start].text))
			continue
		}
		for end < len(l) && l[end].kind != word {
			end++
		}
		if formula := setFormula(l[start:end]); formula != "" {
			text.WriteString("$" + formula + "$")
		}
	}
	return text.String()
}

// breakable escapes a word, and lets one that may be wider than a column break inside.
func breakable(text string) string {
	const longest = 90 // points
	var pieces []string
	for _, piece := range latexPage.wrap(Line{{kind: word, text: text}}, longest) {
		for _, a := range piece {
			pieces = append(pieces, escapeLaTeX(a.text, romanCharacter))
		}
	}
	return strings.Join(pieces, `\allowbreak{}`)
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

func (l Line) latexScript() string { return strings.ReplaceAll(l.latexMath(), " , ", ",") }

func (a atom) latex() string {
	text, n := a.text, a.parts()
	switch a.kind {
	case gap:
		return `\quad`
	case fraction:
		if text = `\frac{`; a.isNumber() {
			text = `\tfrac{`
		}
		return text + n.above.latexMath() + "}{" + n.below.latexMath() + "}"
	case radical:
		return `\sqrt{` + n.above.latexMath() + "}"
	case function:
		text = `\text{` + escapeLaTeX(text, romanCharacter) + "}"
	case number:
		text = strings.Replace(text, "…", `{\ldots}`, 1)
		if mantissa, exponent, ok := a.scientific(); ok {
			text = strings.Replace(mantissa, "…", `{\ldots}`, 1) + `\cdot 10^{` + exponent + "}"
		}
	case name, symbol:
		if text = latexName(Letters(a.text)); strings.HasSuffix(text, "'") && n.sup != nil {
			text = "{" + text + "}"
		}
	default:
		text = a.latexSign()
	}
	switch {
	case a.kind == large && n.below != nil:
		text += `_{\substack{` + n.sub.latexScript() + ` \\ {}` + n.below.latexMath() + "}}"
	case n.sub != nil:
		text += "_{" + n.sub.latexScript() + "}"
	}
	if n.sup != nil {
		text += "^{" + n.sup.latexScript() + "}"
	}
	return text
}

func (a atom) latexSign() string {
	text := a.text
	if command, ok := mathCommand([]rune(text)[0]); ok {
		text = command
	}
	side := "l"
	if a.kind == closing {
		side = "r"
	}
	switch a.text {
	case ":":
		if a.kind == closing {
			return "{:}"
		}
	case "{", "}":
		text = `\` + text
	case "|":
		text = `\` + side + "vert"
	case "‖":
		text = `\` + side + "Vert"
	}
	if a.tall {
		return `\Big` + side + text
	}
	return text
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
		return latexName(base) + "'"
	}
	return `\textit{` + escapeLaTeX(text, romanCharacter) + "}"
}

// accented are the letters beyond ASCII that LaTeX sets with no font package.
const accented = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŁłŃńŇňŌōŐőŒœŘřŚśŞşŠšŤťŪūŮůŰűŹźŻżŽž"

var quotes = map[rune]string{'‘': "{`}", '’': "'", '“': "{``}", '”': "{''}"}

// escapeLaTeX makes text of anything. The ASCII characters that TeX would obey
// or misprint go through special; those that pdflatex lacks become code points.
func escapeLaTeX(text string, special func(rune) string) string {
	var out strings.Builder
	for i, r := range text {
		command, isMath := mathCommand(r)
		switch {
		case strings.HasPrefix(text[i:], "--"): // which would be joined into a dash
			out.WriteString("-{}")
		case strings.ContainsRune("\\{}$&#^_%~<>|\"`[]*", r):
			out.WriteString(special(r))
		case r < unicode.MaxASCII || strings.ContainsRune(accented, r):
			out.WriteRune(r)
		case r == '–' || r == '—':
			out.WriteString("--")
		case quotes[r] != "":
			out.WriteString(quotes[r])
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
