package lang

import (
	"bytes"
	"context"
	"slices"
	"strings"
)

// Format returns source in the standard layout: clean spellings, even spacing
// and one statement to a line. Comments, brackets and the line breaks inside a
// statement are kept, and so is spacing that has a warning, as in [3 -1]. The error is Diagnostics.
func Format(name string, source []byte) ([]byte, error) {
	ctx := context.Background()
	file, err := Parse(ctx, name, source)
	if err != nil {
		return nil, err
	}
	p := printer{splitter: splitter{ctx: ctx, scanner: newScanner(file.text)}}
	for {
		s, err := p.splitter.next()
		if err != nil {
			return nil, err
		}
		if len(s.tokens) == 0 {
			p.comments(len(file.text), 0)
			return p.render(), nil
		}
		p.statement(s.tokens)
	}
}

// printer works on tokens and not on the tree, so that nothing written can be lost.
type printer struct {
	splitter   splitter
	lines      []line
	sourceLine int // of the last token or comment printed
	margin
	outer  []margin // of the blocks around this one
	opened bool     // nothing has followed "{" or "subject to" yet
}

type margin struct {
	depth   int
	listing bool // after "subject to"
}

func (m margin) indent() int {
	if m.listing {
		return m.depth + 1
	}
	return m.depth
}

type line struct {
	indent  int
	code    []byte
	comment string
}

func (p *printer) statement(tokens []token) {
	first := tokens[0]
	if is(first, subjectTo) || first.Type == keywordToken && !is(first, "let", "multiplier", "for") {
		p.listing = false
	}
	indent := p.indent()
	p.comments(first.Pos.Offset, indent)
	if is(first, "}") {
		outer := p.outer[len(p.outer)-1]
		p.outer, p.margin = p.outer[:len(p.outer)-1], outer
		indent = p.indent()
	} else {
		p.keepGap(first)
	}
	p.lines = append(p.lines, line{indent: indent})
	p.tokens(tokens, indent)
	last := tokens[len(tokens)-1]
	if is(last, "{") {
		p.outer, p.margin = append(p.outer, p.margin), margin{depth: indent + 1}
	}
	p.listing = p.listing || is(last, subjectTo)
	p.opened = is(last, "{", subjectTo)
}

func (p *printer) tokens(tokens []token, indent int) {
	brackets, doubtful := 0, doubtfulSpacing(tokens, p.splitter.scanner.text)
	for i, t := range tokens {
		if is(t, ")", "]") {
			brackets--
		}
		breaks := i > 0 && t.Pos.Line > p.sourceLine && (!is(t, "{") || p.commentBefore(t.Pos.Offset))
		if breaks {
			p.comments(t.Pos.Offset, indent+1)
			p.lines = append(p.lines, line{indent: indent + 1})
			if is(t, "{") || is(t, ")", "]") && brackets == 0 {
				p.last().indent = indent
			}
		} else if _, keptTight := slices.BinarySearch(doubtful, i-1); i > 0 && !keptTight && spaced(tokens, i) {
			p.write(" ")
		}
		p.write(t.Value)
		p.sourceLine = t.Pos.Line
		if is(t, "(", "[") {
			brackets++
		}
	}
}

// spaced reports whether a space stands before tokens[i].
func spaced(tokens []token, i int) bool {
	before, t := tokens[i-1], tokens[i]
	isSign := is(before, "+", "-") && (i == 1 || !endsOperand(tokens[i-2]))
	isSuffix := is(t, "(", "[") && endsOperand(before) || t.Type == fieldToken
	if is(before, ",") && is(t, ":") {
		return true
	}
	return !isSign && !isSuffix && !is(before, "(", "[", "*", "/", "^", "..") && !is(t, ")", "]", "*", "/", "^", "..", ",", ":")
}

func (p *printer) last() *line { return &p.lines[len(p.lines)-1] }

func (p *printer) write(text string) { p.last().code = append(p.last().code, text...) }

func (p *printer) commentBefore(offset int) bool {
	return len(p.splitter.comments) > 0 && p.splitter.comments[0].Pos.Offset < offset
}

// comments prints those that stand before offset.
func (p *printer) comments(offset, indent int) {
	for ; p.commentBefore(offset); p.splitter.comments = p.splitter.comments[1:] {
		c := p.splitter.comments[0]
		if c.Pos.Line > p.sourceLine {
			p.keepGap(c)
			p.lines = append(p.lines, line{indent: indent})
			p.opened = false
		}
		p.last().comment, p.sourceLine = c.Value, c.Pos.Line
	}
}

// keepGap prints one blank line for any number above t.
func (p *printer) keepGap(t token) {
	if len(p.lines) > 0 && !p.opened && t.Pos.Line > p.sourceLine+1 {
		p.lines = append(p.lines, line{})
	}
}

func (l line) trails() bool { return len(l.code) > 0 && l.comment != "" }
func (l line) text() string { return strings.Repeat("  ", l.indent) + string(l.code) }

// render aligns the comments that end neighbouring lines.
func (p *printer) render() []byte {
	const widestAligned = 80
	var out bytes.Buffer
	column := 0
	for i, l := range p.lines {
		out.WriteString(l.text())
		if l.trails() {
			if i == 0 || !p.lines[i-1].trails() {
				column = 0
				for j := i; j < len(p.lines) && p.lines[j].trails(); j++ {
					if n := cells(p.lines[j].text()); n <= widestAligned {
						column = max(column, n)
					}
				}
			}
			out.WriteString(strings.Repeat(" ", max(column-cells(l.text()), 0)+2))
		}
		out.WriteString(l.comment + "\n")
	}
	return out.Bytes()
}
