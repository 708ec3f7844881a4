package lang

import (
	"errors"
	"io"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// File is a parsed source file.
type File struct {
	Name       string
	Comment    string // the comment that opens it, without its markers
	Statements []Statement
	Warnings   Diagnostics
	text       string
}

// Pos is a place in a File.
type Pos struct {
	Line, Column int32
	offset       int32
}

type node struct{ pos Pos }

// Pos returns where the node starts.
func (n *node) Pos() Pos       { return n.pos }
func (n *node) setPos(pos Pos) { n.pos = pos }

// Statement is one of *Import, *Value, *Def, *Block, *Var, *Objective,
// *Constraint, *ForAll and *Multiplier. The grammar allows each anywhere.
type Statement interface {
	Pos() Pos
	setPos(Pos)
}

// Import brings in the names of another file.
type Import struct {
	node
	Path string `parser:"'import' @String"`
}

// Value names an expression.
type Value struct {
	node
	Keyword string `parser:"@('const' | 'param' | 'let')"`
	Name    *Name  `parser:"@@ '='"`
	Expr    Expr   `parser:"@@"`
}

// Def is a function or, where Result is nil, a family of constraints.
type Def struct {
	node
	Name       *Name   `parser:"'def' @@"`
	Parameters []*Name `parser:"'(' (@@ (',' @@)*)? ')'"`
	Result     Expr    `parser:"('=' @@ | '{')"`
	Body       []Statement
}

// Block is the upper level, or a follower. Its Name may be nil.
type Block struct {
	node
	Keyword string `parser:"@('upper':Keyword | 'lower':Keyword)"`
	Name    *Name  `parser:"@@? '{'"`
	Body    []Statement
}

// ForAll demands its Body at every value of its Variables that meets Where.
type ForAll struct {
	node
	Variables []*Var
	Where     []*Constraint
	Body      []Statement
}

// Objective is what a block minimizes or maximizes.
type Objective struct {
	node
	Maximize bool `parser:"('minimize' | @'maximize') ':'?"`
	Expr     Expr `parser:"@@"`
}

// Constraint is a chain of comparisons or, with none, the *Call of a family.
type Constraint struct {
	node
	Label       string       `parser:"(@Label ':')?"`
	First       Expr         `parser:"@@"`
	Comparisons []Comparison `parser:"@@*"`
	Loops       []Loop       `parser:"('for' @@ (('for' | ',') @@)*)?"`
}

// Comparison is a link in a chain.
type Comparison struct {
	Relation Relation `parser:"@@"`
	Right    Expr     `parser:"@@"`
}

// Multiplier supplies the row of W for a labelled constraint.
type Multiplier struct {
	node
	Label *Name `parser:"'multiplier' @@ '='"`
	Row   Expr  `parser:"@@"`
}

// marker is punctuation that stands as a statement, and is left out of the tree.
type marker struct {
	node
	Closes bool `parser:"@'}' | 'subject to'"`
}

type root struct {
	Statement Statement `parser:"@@"`
}

// grammar is built on first use. One token decides each of its choices, so it
// never backtracks, and an error is always at the token that is wrong.
var grammar = sync.OnceValue(func() *participle.Parser[root] {
	return participle.MustBuild[root](
		participle.Lexer(tokenKinds{}),
		participle.UseLookahead(0),
		participle.ParseTypeWith(parseExpr),
		participle.Union[Statement](&Constraint{}, &marker{}, &declaration{}, &Objective{}, &Block{}, &Def{}, &Value{}, &Import{}, &Multiplier{}, &forAllHead{}),
	)
})

// tokenKinds names the splitter's tokens for the grammar.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Label": labelToken, "Keyword": keywordToken, "String": stringToken,
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("lang: the grammar reads statements from a splitter")
}
