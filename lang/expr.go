package lang

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// Expr is one of *Number, *Text, *Name, *Sum, *Product, *Power, *Index, *Field,
// *Call, *List, *Each and *Choice; or a condition: *Compare, *Logic or *Not. A
// subscript or what a loop runs over may be a *Range, and a subscript may be *All.
type Expr interface {
	Pos() Pos
}

// Number is a decimal literal.
type Number struct {
	node
	Text string
}

// Text is a quoted literal, without its quotes.
type Text struct {
	node
	Value string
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

// Field is Of.Name, a column of a table.
type Field struct {
	node
	Of   Expr
	Name *Name
}

// All is the subscript ":".
type All struct{ node }

// Choice is "Then if If else Else".
type Choice struct {
	node
	Then, If, Else Expr
}

// Compare is a chain of comparisons, which holds if all its links do.
type Compare struct {
	node
	First       Expr
	Comparisons []Comparison
}

// Logic joins conditions with "and", or else with "or".
type Logic struct {
	node
	And      bool
	Operands []Expr
}

// Not negates a condition.
type Not struct {
	node
	Operand Expr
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
	Row  *Row // nil unless the loop names a row's entries; Name is then the first
	If   Expr // nil, or the condition for a round to be run
}

// Row is the names in "for (i, j, c) in offers".
type Row struct{ Names []*Name }

// Relation is "<=", ">=" or "=="; in a condition also "<", ">" or "!=".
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
