// Package written sets a model as its author wrote it: with its sums, indices
// and named data, and each number in the author's own digits.
//
// It reads the syntax tree and evaluates nothing. The source comes from a
// program, which may have been altered, so no rule of meaning is taken for granted.
package written

import (
	"context"
	"errors"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/stdlib"
)

// Model is the formulas that state a problem.
type Model struct {
	Upper     Level
	Followers []Level
	// Definitions are the sets of the for-alls, and the lets and defs that are used.
	Definitions typeset.Equations
	// Data are the params, and the consts that are used, in source order.
	Data []Datum
	// Declares has the names that the source declares outside its loops and defs.
	Declares map[string]bool
	// Decimals says that the model has a number with a point, or data from a file.
	Decimals bool
	Divides  bool

	sets int
}

// Level is the leader's problem, or one follower's.
type Level struct {
	Name        string // of a follower; may be empty
	Variables   []Variable
	Maximize    bool
	Objective   typeset.Line
	Constraints []typeset.Line
}

// Variable is a scalar, a vector or a matrix, and the space in which it lies.
type Variable struct{ Name, Space typeset.Line }

// Datum is a const or a param.
type Datum struct {
	Name  string
	Value typeset.Line
	Rows  [][]typeset.Line // also, for a matrix that is written out
	// Literal says that Value is only numbers.
	Literal bool
}

// Multiplier sets the multiplier of a labelled constraint.
type Multiplier func(label string) typeset.Line

// setter holds what the formulas of one model share.
type setter struct {
	Model
	multiplier Multiplier
	named      map[string]lang.Statement // the values and defs
	order      []string                  // of named
	used       map[string]bool
	pending    []string             // used, and not yet set
	library    map[string]*lang.Def // the families of constraints
	arguments  map[string]term      // of the library's family that is being written out
	indices    []string             // of the loops that are open
}

// Read sets a model from its text, which the texts of its imports follow.
func Read(ctx context.Context, sources []string, multiplier Multiplier) (*Model, error) {
	s := newSetter(multiplier)
	if err := s.readLibrary(ctx); err != nil {
		return nil, err
	}
	var statements []lang.Statement
	for _, source := range slices.Backward(sources) {
		file, err := lang.Parse(ctx, "", []byte(source))
		if err != nil {
			return nil, err
		}
		statements = append(statements, file.Statements...)
	}
	s.declare(statements)
	for _, statement := range statements {
		if block, ok := statement.(*lang.Block); ok && block.Keyword == "upper" {
			s.Upper = s.level(block)
		} else if ok {
			s.Followers = append(s.Followers, s.level(block))
		}
	}
	if s.Upper.Objective == nil {
		return nil, errors.New("the source has no objective for the leader")
	}
	s.define()
	return &s.Model, nil
}

func newSetter(multiplier Multiplier) *setter {
	return &setter{
		Model: Model{Declares: map[string]bool{}}, multiplier: multiplier,
		named: map[string]lang.Statement{}, used: map[string]bool{}, library: map[string]*lang.Def{},
	}
}

// Formula sets one expression, and returns nil if the text is none.
func Formula(ctx context.Context, text string, multiplier Multiplier) typeset.Line {
	file, err := lang.Parse(ctx, "", []byte("let it = "+text))
	if err != nil || len(file.Statements) != 1 {
		return nil
	}
	value, ok := file.Statements[0].(*lang.Value)
	if !ok {
		return nil
	}
	return newSetter(multiplier).line(value.Expr)
}

func (s *setter) readLibrary(ctx context.Context) error {
	file, err := lang.Parse(ctx, "", []byte(stdlib.Library()))
	if err != nil {
		return err
	}
	for _, statement := range file.Statements {
		if def, ok := statement.(*lang.Def); ok && def.Result == nil {
			s.library[def.Name.Text] = def
		}
	}
	return nil
}

func (s *setter) declare(statements []lang.Statement) {
	note := func(name string, statement lang.Statement) {
		s.Declares[name], s.named[name], s.order = true, statement, append(s.order, name)
	}
	for _, statement := range statements {
		switch d := statement.(type) {
		case *lang.Block:
			s.declare(d.Body)
		case *lang.Var:
			s.Declares[d.Name.Text] = true
		case *lang.Def:
			note(d.Name.Text, d)
		case *lang.Value:
			if note(d.Name.Text, d); d.Keyword == "param" {
				s.use(d.Name.Text)
			}
		}
	}
}

func (s *setter) use(name string) {
	if s.named[name] != nil && !s.used[name] {
		s.used[name], s.pending = true, append(s.pending, name)
	}
}

// define sets each name that is used, and those that it uses in turn.
func (s *setter) define() {
	definitions, data := map[string]typeset.Equations{}, map[string]Datum{}
	for len(s.pending) > 0 {
		name := s.pending[0]
		s.pending = s.pending[1:]
		switch d := s.named[name].(type) {
		case *lang.Def:
			definitions[name] = s.def(d)
		case *lang.Value:
			if d.Keyword == "let" {
				definitions[name] = typeset.Equations{s.let(d)}
			} else {
				data[name] = s.datum(d)
			}
		}
	}
	for _, name := range s.order {
		if datum, ok := data[name]; ok {
			s.Data = append(s.Data, datum)
		}
		s.Definitions = append(s.Definitions, definitions[name]...)
	}
}

func (s *setter) let(v *lang.Value) typeset.Equation {
	return typeset.Define(typeset.Name(v.Name.Text), s.line(v.Expr))
}

func (s *setter) def(d *lang.Def) typeset.Equations {
	s.indices = texts(d.Parameters)
	defer func() { s.indices = nil }()
	head := typeset.Call(d.Name.Text, each(s.indices, typeset.Name)...)
	if d.Result != nil {
		return typeset.Equations{typeset.Define(head, s.line(d.Result))}
	}
	constraints, lets := s.body(d.Body)
	var rows typeset.Equations
	lead := typeset.Cat(head, typeset.Words(" means"))
	for _, c := range constraints {
		rows, lead = append(rows, typeset.Equation{Left: lead, Right: c}), nil
	}
	lead = typeset.Words("with")
	for _, let := range lets {
		rows, lead = append(rows, typeset.Equation{Left: lead, Right: typeset.Cat(let.Left, let.Right)}), nil
	}
	return rows
}

func (s *setter) datum(v *lang.Value) Datum {
	datum := Datum{Name: v.Name.Text, Value: s.line(v.Expr), Literal: isLiteral(v.Expr)}
	list, ok := v.Expr.(*lang.List)
	if !ok {
		return datum
	}
	var rows [][]typeset.Line
	for _, item := range list.Items {
		row, ok := item.(*lang.List)
		if !ok || len(row.Items) == 0 || len(rows) > 0 && len(row.Items) != len(rows[0]) {
			return datum
		}
		rows = append(rows, each(row.Items, s.line))
	}
	datum.Rows = rows
	return datum
}

// isLiteral reports whether e is a number, its negative, a fraction of two, or a list of such.
func isLiteral(e lang.Expr) bool {
	switch e := e.(type) {
	case *lang.Number:
		return true
	case *lang.Sum:
		return len(e.Terms) == 1 && isLiteral(e.Terms[0].Expr)
	case *lang.Product:
		return len(e.Factors) == 2 && e.Factors[1].Inverse && isLiteral(e.Factors[0].Expr) && isLiteral(e.Factors[1].Expr)
	case *lang.List:
		return !slices.ContainsFunc(e.Items, func(item lang.Expr) bool { return !isLiteral(item) })
	}
	return false
}

func texts(names []*lang.Name) []string {
	return each(names, func(n *lang.Name) string { return n.Text })
}

func each[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}
