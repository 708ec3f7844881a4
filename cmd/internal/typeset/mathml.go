package typeset

import (
	"html"
	"strings"
)

// The tags that open a formula.
const (
	inline    = "<math>"
	displayed = `<math displaystyle="true">`
)

// html makes a math element of each chunk, because browsers break lines between them but not inside.
func (l Line) html(tag string) string {
	var out strings.Builder
	for _, chunk := range htmlPage.flattened(l).chunks() {
		for start, end := 0, 1; start < len(chunk); start, end = end, end+1 {
			if chunk[start].kind == word {
				out.WriteString(html.EscapeString(chunk[start].text))
				continue
			}
			for end < len(chunk) && chunk[end].kind != word {
				end++
			}
			out.WriteString(tag + chunk[start:end].mathML() + "</math>")
		}
	}
	return out.String()
}

func (l Line) mathML() string {
	var out strings.Builder
	for i, a := range l {
		switch {
		case a.kind != times:
			out.WriteString(a.mathML())
		case l.needsDot(i):
			out.WriteString(`<mo lspace="0.15em" rspace="0.15em">·</mo>`)
		case l.needsSpace(i):
			out.WriteString(`<mspace width="0.17em"/>`)
		}
	}
	return out.String()
}

func (l Line) mrow() string {
	if len(l) == 1 {
		return l.mathML()
	}
	return "<mrow>" + l.mathML() + "</mrow>"
}

func (a atom) mathML() string {
	base, n := a.mathMLBase(), a.parts()
	under, over, both, sub := "msub", "msup", "msubsup", n.sub.mrow()
	if a.kind == large {
		under, over, both = "munder", "mover", "munderover"
		if n.below != nil {
			sub = `<mfrac linethickness="0" class="stack">` + sub + n.below.mrow() + "</mfrac>"
		}
	}
	switch {
	case n.sub != nil && n.sup != nil:
		return tagged(both, base+sub+n.sup.mrow())
	case n.sub != nil:
		return tagged(under, base+sub)
	case n.sup != nil:
		return tagged(over, base+n.sup.mrow())
	}
	return base
}

func tagged(tag, markup string) string { return "<" + tag + ">" + markup + "</" + tag + ">" }

func (a atom) mathMLBase() string {
	switch text, n := strings.ReplaceAll(a.text, "-", "−"), a.parts(); a.kind {
	case word, function:
		return element("mtext", strings.ReplaceAll(a.text, " ", "\u00a0"))
	case gap:
		return `<mspace width="1em"/>`
	case fraction:
		if a.isNumber() {
			return `<mfrac displaystyle="false">` + n.above.mrow() + n.below.mrow() + "</mfrac>"
		}
		return tagged("mfrac", n.above.mrow()+n.below.mrow())
	case radical:
		return tagged("msqrt", n.above.mathML())
	case large:
		return element("mo", text)
	case operator, relation:
		return `<mo form="infix">` + html.EscapeString(text) + "</mo>"
	case comma:
		return `<mo form="infix">,</mo>`
	case sign, opening, closing:
		if a.tall {
			return `<mo lspace="0" rspace="0" stretchy="false" class="tall">` + text + "</mo>"
		}
		return `<mo lspace="0" rspace="0" stretchy="false">` + text + "</mo>"
	case number:
		if mantissa, exponent, ok := a.scientific(); ok {
			return tagged("mrow", element("mn", mantissa)+"<mo>·</mo>"+tagged("msup", "<mn>10</mn>"+element("mn", strings.ReplaceAll(exponent, "-", "−"))))
		}
		return element("mn", text)
	}
	return mathMLName(Letters(a.text))
}

// mathMLName leaves a letter to the mathematical italic, and marks a word for the page to slant.
func mathMLName(text string) string {
	if base, primed := strings.CutSuffix(text, "′"); primed && base != "" {
		return tagged("msup", mathMLName(base)+`<mo lspace="0" rspace="0">′</mo>`)
	}
	if len([]rune(text)) == 1 {
		return element("mi", text)
	}
	return `<mi class="name">` + html.EscapeString(text) + "</mi>"
}
