package lang

import (
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// exprParser has a method for each level of precedence. After its first error
// it accepts no token, so every method returns at once.
type exprParser struct {
	tokens *lexer.PeekingLexer
	depth  int
	err    error
}

func parseExpr(tokens *lexer.PeekingLexer) (Expr, error) {
	if t := *tokens.Peek(); !isAtom(t) && !is(t, "(", "[", "+", "-") {
		return nil, participle.NextMatch
	}
	p := exprParser{tokens: tokens}
	e := p.expr()
	return e, p.err
}

func (p *exprParser) here() node { return node{posOf(*p.tokens.Peek())} }

func (p *exprParser) sees(spellings ...string) bool {
	return p.err == nil && is(*p.tokens.Peek(), spellings...)
}

func (p *exprParser) accept(spellings ...string) bool {
	seen := p.sees(spellings...)
	if seen {
		p.tokens.Next()
	}
	return seen
}

func (p *exprParser) expect(spelling string) {
	if !p.accept(spelling) {
		p.fail(quote(spelling))
	}
}

func (p *exprParser) fail(wanted string) {
	if p.err == nil {
		p.err = &participle.UnexpectedTokenError{Unexpected: *p.tokens.Peek(), Expect: wanted}
	}
}

// deepen counts a level of nesting, which unary gives back when its operand ends.
func (p *exprParser) deepen() {
	if p.depth++; p.depth > MaxNesting && p.err == nil {
		p.err = tooDeep(p.here().pos)
	}
}

func (p *exprParser) sum() Expr {
	start, first := p.here(), p.product()
	if !p.sees("+", "-") {
		return first
	}
	return &Sum{start, p.operands(first, "+", "-", p.product)}
}

func (p *exprParser) product() Expr {
	start, first := p.here(), p.unary()
	if !p.sees("*", "/") {
		return first
	}
	return &Product{start, p.operands(first, "*", "/", p.unary)}
}

// operands keeps a run of operators flat, so that a long sum is not a deep tree.
func (p *exprParser) operands(first Expr, direct, inverse string, operand func() Expr) []Operand {
	all := append(make([]Operand, 0, 2), Operand{Expr: first, Operator: first.Pos()})
	for p.sees(direct, inverse) {
		operator := *p.tokens.Next()
		all = append(all, Operand{operand(), posOf(operator), operator.Value == inverse})
	}
	return all
}

func (p *exprParser) unary() Expr {
	start, depth, negative := p.here(), p.depth, false
	for p.sees("+", "-") {
		negative = negative != (p.tokens.Next().Value == "-")
	}
	e := p.power()
	p.depth = depth
	if negative {
		return &Sum{start, []Operand{{e, start.pos, true}}}
	}
	return e
}

func (p *exprParser) power() Expr {
	start, depth, e := p.here(), p.depth, p.primary()
	for p.depth = depth; p.sees("[") || p.err == nil && p.tokens.Peek().Type == fieldToken; {
		p.deepen()
		e = p.selection(start, e)
	}
	if p.depth = depth; p.accept("^") {
		p.deepen()
		return &Power{start, e, p.unary()}
	}
	return e
}

// selection parses the subscripts or the column that follow of.
func (p *exprParser) selection(start node, of Expr) Expr {
	t := *p.tokens.Next()
	if t.Type == fieldToken {
		return &Field{start, of, &Name{node{posOf(t)}, t.Value[len("."):]}}
	}
	index := &Index{start, of, []Expr{p.subscript()}}
	if p.accept(",") {
		index.Subscripts = append(index.Subscripts, p.subscript())
	}
	p.expect("]")
	return index
}

func (p *exprParser) subscript() Expr {
	start := p.here()
	if p.accept(":") {
		return &All{start}
	}
	return p.choice(start, p.span())
}

func (p *exprParser) primary() Expr {
	start := p.here()
	switch kind := p.tokens.Peek().Type; {
	case p.err != nil:
	case kind == numberToken:
		return &Number{start, p.tokens.Next().Value}
	case kind == stringToken:
		return &Text{start, strings.Trim(p.tokens.Next().Value, `"`)}
	case kind == nameToken:
		name := p.name()
		if !p.accept("(") {
			return name
		}
		arguments, each := p.items(")")
		if each != nil {
			arguments = []Expr{each}
		}
		return &Call{start, name, arguments}
	case p.accept("["):
		items, each := p.items("]")
		if each != nil {
			return each
		}
		return &List{start, items}
	case p.accept("("):
		p.deepen()
		inner := p.choice(start, p.condition())
		p.expect(")")
		return inner
	}
	p.fail("an expression")
	return &start
}

func (p *exprParser) name() *Name {
	if p.tokens.Peek().Type != nameToken {
		p.fail("a name")
	}
	return nameOf(*p.tokens.Next())
}

// items parses the inside of brackets: a list, or one expression with loops.
func (p *exprParser) items(closer string) (items []Expr, each *Each) {
	p.deepen()
	for !p.sees(closer) {
		start, item := p.here(), p.expr()
		if items == nil && p.sees("for") {
			each = &Each{start, item, p.loops()}
			break
		}
		if items = append(items, item); !p.accept(",") {
			break
		}
	}
	p.expect(closer)
	return items, each
}

func (p *exprParser) loops() (loops []Loop) {
	for p.accept("for") || loops != nil && p.accept(",") {
		p.deepen()
		loops = append(loops, p.loop())
	}
	return loops
}

func (p *exprParser) loop() Loop {
	var l Loop
	if p.accept("(") {
		l.Row = &Row{[]*Name{p.name()}}
		for p.accept(",") {
			l.Row.Names = append(l.Row.Names, p.name())
		}
		p.expect(")")
		l.Name = l.Row.Names[0]
	} else {
		l.Name = p.name()
	}
	p.expect("in")
	if l.Over = p.span(); p.accept("if") {
		l.If = p.condition()
	}
	return l
}

// span parses an expression or a range.
func (p *exprParser) span() Expr {
	start, from := p.here(), p.sum()
	if !p.accept("..") {
		return from
	}
	return &Range{start, from, p.sum()}
}
