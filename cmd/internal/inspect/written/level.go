package written

import (
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/lang"
)

func (s *setter) level(block *lang.Block) Level {
	var level Level
	if block.Name != nil {
		level.Name = block.Name.Text
	}
	var variables []*lang.Var
	for _, statement := range block.Body {
		switch d := statement.(type) {
		case *lang.Var:
			variables = append(variables, d)
		case *lang.Objective:
			level.Maximize, level.Objective = d.Maximize, s.line(d.Expr)
		case *lang.Constraint:
			level.Constraints = append(level.Constraints, s.constraint(d)...)
		case *lang.ForAll:
			level.Constraints = append(level.Constraints, s.forAll(d)...)
		}
	}
	level.Variables = each(variables, s.variable)
	level.Constraints = append(level.Constraints, s.bounds(variables, true)...)
	return level
}

func (s *setter) variable(v *lang.Var) Variable {
	var size typeset.Line
	switch {
	case v.Columns != nil:
		size = typeset.Cat(s.set(v.Size).within(product), typeset.Cross, s.set(v.Columns).within(product))
	case v.Size != nil:
		size = s.line(v.Size)
	}
	space := typeset.Reals
	if v.Binary {
		space = typeset.Curly.Around(typeset.Zero, typeset.Int(1))
	} else if v.Integer {
		space = typeset.Integers
	}
	if size != nil {
		space = space.Power(size)
	}
	return Variable{typeset.Name(v.Name.Text), space}
}

// Domains is "x, y ∈ ℝ^n, t ∈ ℝ".
func Domains(variables []Variable) typeset.Line {
	items := make([]typeset.Line, len(variables))
	for i, v := range variables {
		if items[i] = v.Name; i+1 == len(variables) || variables[i+1].Space.String() != v.Space.String() {
			items[i] = typeset.Cat(v.Name, typeset.In, v.Space)
		}
	}
	return typeset.Join(items, typeset.Comma)
}

// bounds sets the bounds of declarations. If shared, neighbours with the same bounds have one row.
func (s *setter) bounds(variables []*lang.Var, shared bool) (rows []typeset.Line) {
	var names []typeset.Line
	var lo, hi typeset.Line
	flush := func() {
		switch list := typeset.Join(names, typeset.Comma); {
		case lo != nil && hi != nil:
			rows = append(rows, typeset.Cat(lo, typeset.AtMost, list, typeset.AtMost, hi))
		case lo != nil:
			rows = append(rows, typeset.Cat(list, typeset.AtLeast, lo))
		case hi != nil:
			rows = append(rows, typeset.Cat(list, typeset.AtMost, hi))
		}
	}
	for _, v := range variables {
		if from, to := s.ends(v); !shared || from.String() != lo.String() || to.String() != hi.String() {
			flush()
			names, lo, hi = nil, from, to
		}
		names = append(names, typeset.Name(v.Name.Text))
	}
	flush()
	return rows
}

func (s *setter) ends(v *lang.Var) (lo, hi typeset.Line) {
	if interval, ok := v.In.(*lang.List); ok && len(interval.Items) == 2 {
		return s.side(interval.Items[0]), s.side(interval.Items[1])
	}
	if v.Lo != nil {
		lo = s.side(v.Lo)
	}
	if v.Hi != nil {
		hi = s.side(v.Hi)
	}
	return lo, hi
}

// constraint has one row, unless it calls one of the library's families: a reader
// of the page has no library, so those are written out.
func (s *setter) constraint(c *lang.Constraint) []typeset.Line {
	defer s.closeLoopsTo(len(s.indices))
	loops := s.openLoops(c.Loops)
	rows := s.relations(c)
	for i := range rows {
		if loops != nil {
			rows[i] = typeset.Cat(rows[i], typeset.Gap, typeset.Words("for "), loops)
		}
		rows[i] = rows[i].Noted(typeset.Words(c.Label))
	}
	return rows
}

func (s *setter) relations(c *lang.Constraint) []typeset.Line {
	if call, ok := c.First.(*lang.Call); ok && c.Comparisons == nil && !s.Declares[call.Name.Text] {
		if family := s.library[strings.ToLower(call.Name.Text)]; family != nil && len(family.Parameters) == len(call.Arguments) {
			return s.writeOut(family, each(call.Arguments, s.set))
		}
	}
	return []typeset.Line{s.chain(c.First, c.Comparisons)}
}

// writeOut sets a family of the library, where none of the model's names is in scope.
func (s *setter) writeOut(family *lang.Def, arguments []term) []typeset.Line {
	inside := newSetter(s.multiplier)
	inside.arguments, inside.indices = map[string]term{}, s.takenIndices()
	for i, parameter := range family.Parameters {
		inside.arguments[parameter.Text] = arguments[i]
	}
	rows, _ := inside.body(family.Body)
	return rows
}

func (s *setter) body(statements []lang.Statement) (constraints []typeset.Line, lets typeset.Equations) {
	for _, statement := range statements {
		switch d := statement.(type) {
		case *lang.Constraint:
			constraints = append(constraints, s.constraint(d)...)
		case *lang.Value:
			lets = append(lets, s.let(d))
		}
	}
	return constraints, lets
}

func (s *setter) forAll(f *lang.ForAll) []typeset.Line {
	conditions := s.bounds(f.Variables, false)
	for _, c := range f.Where {
		conditions = append(conditions, s.constraint(c)...)
	}
	rows, lets := s.body(f.Body)
	rows = s.Quantify(each(f.Variables, s.variable), conditions, rows)
	s.Definitions = append(s.Definitions, lets...)
	return rows
}

// Quantify defines the set of values that meet some conditions, and returns the rows as demanded all over it.
func (m *Model) Quantify(variables []Variable, conditions, rows []typeset.Line) []typeset.Line {
	set, members := m.Set(m.sets), Domains(variables)
	m.sets++
	if len(conditions) > 0 {
		members = typeset.Cat(members, typeset.Relation(":"), typeset.Join(conditions, typeset.Comma))
	}
	m.Definitions = append(m.Definitions, typeset.Define(set, typeset.Curly.Around(members)))
	return each(rows, func(row typeset.Line) typeset.Line {
		return typeset.Cat(row, typeset.Gap, typeset.Words("for all "), typeset.Vector(Names(variables)), typeset.In, set)
	})
}

// Set is the name of the set of a for-all, which counts from 0.
func (m *Model) Set(i int) typeset.Line { return typeset.Symbol(m.Letter("Z"), strconv.Itoa(i+1)) }

// Subscript tells a follower's letters from the others'. It is empty for a level with no name.
func (l Level) Subscript() typeset.Line {
	if l.Name == "" {
		return nil
	}
	return typeset.Upright(l.Name)
}

// Names returns the name of each variable.
func Names(variables []Variable) []typeset.Line {
	return each(variables, func(v Variable) typeset.Line { return v.Name })
}

// Letter returns a letter of the notation, with a prime if the author has taken it.
func (m *Model) Letter(letter string) string {
	if m.Declares[letter] {
		return letter + "′"
	}
	return letter
}
