package lang

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// Expr is one of *Number, *Name, *Sum, *Product, *Power, *Index, *Call, *List
// and *Each or, as a subscript or what a loop runs over, a *Range.
type Expr interface {
	Pos() Pos
}

// Number is a decimal literal.
type Number struct {
	node
	Text string
}

// Name is a use or a declaration of a name.
type Name struct {
	node
	Text string
}

// Sum adds and subtracts. A negation is a Sum of one inverse term.
type Sum struct {
	node
	Terms []Operand
}

// Product multiplies and divides, from left to right.
type Product struct {
	node
	Factors []Operand
}

// Operand is a term or a factor.
type Operand struct {
	Expr     Expr
	Operator Pos
	Inverse  bool // subtracted, or a divisor
}

// Power is Base^Exponent.
type Power struct {
	node
	Base, Exponent Expr
}

// Index is Of[Subscripts].
type Index struct {
	node
	Of         Expr
	Subscripts []Expr
}

// Range is From..To.
type Range struct {
	node
	From, To Expr
}

// Call is Name(Arguments).
type Call struct {
	node
	Name      *Name
	Arguments []Expr
}

// List is a vector or a matrix, written out.
type List struct {
	node
	Items []Expr
}

// Each is the vector of Body's values over Loops.
type Each struct {
	node
	Body  Expr
	Loops []Loop
}

// Loop is "for Name in Over". Of several, the first is outermost.
type Loop struct {
	Name *Name
	Over Expr
}

// Relation is "<=", ">=" or "==".
type Relation struct {
	node
	Text string
}

// Parse implements participle.Parseable.
func (n *Name) Parse(tokens *lexer.PeekingLexer) error {
	if tokens.Peek().Type != nameToken {
		return participle.NextMatch
	}
	*n = *nameOf(*tokens.Next())
	return nil
}

// Parse implements participle.Parseable.
func (r *Relation) Parse(tokens *lexer.PeekingLexer) error {
	if !isRelation(*tokens.Peek()) {
		return participle.NextMatch
	}
	t := *tokens.Next()
	*r = Relation{node{posOf(t)}, t.Value}
	return nil
}

// Parse implements participle.Parseable.
func (l *Loop) Parse(tokens *lexer.PeekingLexer) error {
	p := exprParser{tokens: tokens}
	*l = p.loop()
	return p.err
}

func nameOf(t token) *Name { return &Name{node{posOf(t)}, t.Value} }
