package lang

import (
	"context"
	"strings"
)

// Parse returns the syntax tree of source. The error is Diagnostics, with the
// first mistake of each statement that has one, or else the context's.
func Parse(ctx context.Context, name string, source []byte) (*File, error) {
	text, err := decode(source)
	if err != nil {
		return nil, Diagnostics{{Position: Position{File: name}, Message: err.Error()}}
	}
	p := parser{file: &File{Name: name, text: text}, splitter: splitter{ctx: ctx, scanner: newScanner(text)}}
	if err := p.parseAll(); err != nil {
		return nil, err
	}
	if p.errors != nil {
		return nil, p.errors
	}
	return p.file, nil
}

// parser nests statements into blocks.
type parser struct {
	file     *File
	splitter splitter
	open     []openBlock
	previous Statement
	errors   Diagnostics
	// bracedLine has a faulty statement that ended at "{", as in "var x{1..n} >= 0".
	// The rest of that line is no statement, and is not reported.
	bracedLine int
}

type openBlock struct {
	brace Pos
	body  *[]Statement
}

func (p *parser) parseAll() error {
	current, err := p.splitter.next()
	p.file.Comment = openingComment(p.splitter.comments, current.tokens)
	for err == nil && len(current.tokens) > 0 && len(p.errors) < MaxDiagnostics && len(p.open) <= MaxNesting {
		var following statement
		p.splitter.comments = p.splitter.comments[:0]
		following, err = p.splitter.next()
		p.parse(current, following)
		current = following
	}
	if len(p.open) > 0 && p.errors == nil {
		p.report(&mistake{p.open[len(p.open)-1].brace, `this "{" is never closed`, `end the block with "}"`})
	}
	return err
}

func (p *parser) parse(s, following statement) {
	parsed, wrong := parseStatement(s)
	switch {
	case wrong == nil:
		p.checkContinuation(s.tokens)
		p.warn(doubtfulComma(s.tokens))
		p.warn(doubtfulSign(s.tokens, p.file.text))
	case s.tokens[0].Pos.Line == p.bracedLine:
	case wrong.message == notAConstraint && startsWithOperator(following.tokens):
		p.report(continuation(following.tokens[0])) // the fault is in the line that fails to finish this one
	default:
		p.report(wrong)
		if last := s.tokens[len(s.tokens)-1]; is(last, "{") {
			p.bracedLine = last.Pos.Line
		}
	}
	p.nest(parsed, s.tokens[len(s.tokens)-1])
	p.previous = parsed
}

func parseStatement(s statement) (Statement, *mistake) {
	if s.mistake != nil {
		return nil, s.mistake
	}
	tree, err := grammar().ParseFromLexer(s.lexer)
	if err != nil {
		return nil, explain(err, s.tokens)
	}
	tree.Statement.setPos(posOf(s.tokens[0]))
	switch parsed := tree.Statement.(type) {
	case *Import:
		parsed.Path = strings.Trim(parsed.Path, `"`)
	case *declaration:
		if wrong := kindAsName(parsed.Groups); wrong != nil {
			return nil, wrong
		}
	case *forAllHead:
		return parsed.statement()
	case *Constraint:
		if !parsed.constrains() {
			return nil, noRelation(s.tokens)
		}
		if len(parsed.Loops) > MaxNesting {
			return nil, tooDeep(parsed.Loops[MaxNesting].Name.Pos())
		}
	}
	return tree.Statement, nil
}

// checkContinuation finds a constraint that parses, but may be meant as the end of the one above.
func (p *parser) checkContinuation(tokens []token) {
	first := tokens[0]
	above, followsConstraint := p.previous.(*Constraint)
	hangs := is(first, "-") && followsConstraint && posOf(first).Column > above.Pos().Column && p.startsLine(first)
	switch {
	case is(first, "+"), hangs && tokens[1].Pos.Column > first.Pos.Column+1:
		p.report(continuation(first))
	case hangs:
		p.warn(continuation(first))
	}
}

func (p *parser) startsLine(t token) bool {
	return strings.HasSuffix(strings.TrimRightFunc(p.file.text[:t.Pos.Offset], isBlank), "\n")
}

// nest puts a statement, which is nil if it was wrong, in the innermost open block.
func (p *parser) nest(parsed Statement, last token) {
	body := &p.file.Statements
	if len(p.open) > 0 {
		body = p.open[len(p.open)-1].body
	}
	switch parsed := parsed.(type) {
	case *marker:
	case *declaration:
		for _, v := range variablesOf(parsed.node, parsed.Groups) {
			*body = append(*body, v)
		}
	default:
		*body = append(*body, parsed)
	}
	switch {
	case is(last, "{"):
		if _, isBlock := parsed.(*Block); isBlock && len(p.open) > 0 {
			p.report(&mistake{p.open[len(p.open)-1].brace, `this "{" is not closed before the next block`, `end the block with "}"`})
			p.open = nil
		}
		if p.open = append(p.open, openBlock{posOf(last), bodyOf(parsed)}); len(p.open) > MaxNesting {
			p.report(tooDeep(posOf(last)))
		}
	case is(last, "}") && len(p.open) > 0:
		p.open = p.open[:len(p.open)-1]
	case is(last, "}") && p.errors == nil:
		p.report(&mistake{posOf(last), `this "}" closes no block`, `remove it, or open the block with "upper {" or "lower {"`})
	}
}

func bodyOf(s Statement) *[]Statement {
	switch s := s.(type) {
	case *Block:
		return &s.Body
	case *Def:
		return &s.Body
	case *ForAll:
		return &s.Body
	}
	return new([]Statement)
}

func (p *parser) report(m *mistake) {
	d := p.diagnostic(m, Error)
	if n := len(p.errors); n == 0 || p.errors[n-1].Position != d.Position {
		p.errors = append(p.errors, d)
	}
}

func (p *parser) warn(doubt *mistake) {
	if doubt != nil && len(p.file.Warnings) < MaxDiagnostics {
		p.file.Warnings = append(p.file.Warnings, p.diagnostic(doubt, Warning))
	}
}

func (p *parser) diagnostic(m *mistake, severity Severity) Diagnostic {
	return Diagnostic{Position: p.file.Position(m.pos), Severity: severity, Message: m.message, Remedy: m.remedy, Ambiguous: severity == Warning}
}

// openingComment returns the first run of comment lines, if it stands above the first statement.
func openingComment(comments, first []token) string {
	var lines []string
	for i, c := range comments {
		if c.Pos.Line != comments[0].Pos.Line+i || len(first) > 0 && c.Pos.Offset > first[0].Pos.Offset {
			break
		}
		text := strings.TrimLeft(c.Value, c.Value[:1])
		lines = append(lines, legible(strings.TrimPrefix(text, " ")))
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}
