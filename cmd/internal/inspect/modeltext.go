package inspect

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/inspect/written"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Document sets the view.
func (m Model) Document() typeset.Document {
	document := typeset.Document{typeset.Heading{Title: "The model"}}
	for paragraph := range strings.SplitSeq(m.Comment, "\n\n") {
		if words := strings.Fields(paragraph); len(words) > 0 {
			document = append(document, typeset.Say(typeset.Words(strings.Join(words, " "))))
		}
	}
	source := m.subject.source()
	if m.expanded || source == nil {
		source = m.polynomials()
		return slices.Concat(document, m.scope.termLegend(), m.problems(source), m.scope.priceLegend(), definitions(source), m.data(source))
	}
	return slices.Concat(document, m.problems(source), m.scope.priceLegend(), definitions(source), m.data(source), m.lifting())
}

// problems sets the leader's problem, and then each follower's.
func (m Model) problems(source *written.Model) typeset.Document {
	upper, followers := source.Upper, source.Followers
	objective := func(letter string, l written.Level) typeset.Line {
		return typeset.Cat(typeset.Symbol(source.Letter(letter), "").Indexed(l.Subscript()), typeset.Equals, l.Objective)
	}
	if len(followers) == 0 {
		return typeset.Document{
			sentence("The problem is to choose {} to", written.Domains(upper.Variables)),
			statement(sense(upper.Maximize), objective("F", upper), upper.Constraints),
		}
	}
	var below typeset.Document
	constraints := slices.Clone(upper.Constraints)
	for i, f := range first(followers, maxGroups, m.subject.selection.Whole) {
		y, replies := typeset.Vector(written.Names(f.Variables)), typeset.Symbol(source.Letter("S"), "").Indexed(f.Subscript())
		if given := slices.Concat(upper.Variables, variablesOf(followers[:i]), variablesOf(followers[i+1:])); len(given) > 0 {
			replies = typeset.Cat(replies, typeset.Tuple(written.Names(given)...))
		}
		constraints = append(constraints, typeset.Cat(y, typeset.In, replies))
		lead := sentence("where {} is the set of global solutions in {} of the follower's problem", replies, y)
		if i > 0 {
			lead = sentence("and {} is the set of global solutions in {} of", replies, y)
		}
		below = append(below, lead, statement(sense(f.Maximize), objective("f", f), f.Constraints))
	}
	document := typeset.Document{opening(source), statement(sense(upper.Maximize), objective("F", upper), constraints)}
	return slices.Concat(document, below, omitted(len(followers)-len(constraints)+len(upper.Constraints), "follower"))
}

func opening(source *written.Model) typeset.Paragraph {
	replies := "the follower's best replies"
	if len(source.Followers) > 1 {
		replies = "the followers' Nash equilibria"
	}
	y := written.Domains(variablesOf(source.Followers))
	if len(source.Upper.Variables) == 0 {
		return sentence("The leader has no variable of its own, and picks among "+replies+" {} to", y)
	}
	return sentence("The leader chooses {}, and picks among "+replies+" {}, to", written.Domains(source.Upper.Variables), y)
}

func variablesOf(levels []written.Level) (all []written.Variable) {
	for _, l := range levels {
		all = append(all, l.Variables...)
	}
	return all
}

func definitions(source *written.Model) typeset.Document {
	if len(source.Definitions) == 0 {
		return nil
	}
	return typeset.Document{sentence("The notation is"), source.Definitions}
}

// data gives a parameter the value in force: as it was written if that is its default, and in numbers too if it was a formula.
func (m Model) data(source *written.Model) typeset.Document {
	if len(source.Data) == 0 {
		return nil
	}
	parameters := map[string]Parameter{}
	for _, p := range m.Parameters {
		parameters[p.Name] = p
	}
	var values typeset.Equations
	var matrices typeset.Document
	for _, d := range source.Data {
		if p, ok := parameters[d.Name]; ok && (!p.isDefault || !d.Literal) {
			d = p.datum(m.scope.style, d.Value)
		}
		if name := typeset.Name(d.Name); d.Rows != nil {
			matrices = append(matrices, typeset.Matrix{Name: name, Rows: d.Rows})
		} else {
			values = append(values, typeset.Define(name, d.Value))
		}
	}
	shown := first(matrices, maxGroups, m.subject.selection.Whole)
	return slices.Concat(typeset.Document{sentence("The data are"), values}, shown, omitted(len(matrices)-len(shown), "table"))
}

func (p Parameter) datum(style typeset.Style, formula typeset.Line) written.Datum {
	elements := mapped(p.exact, style.Number)
	d := written.Datum{Name: p.Name, Value: typeset.Tuple(elements...)}
	switch {
	case len(p.Shape) == 0:
		d.Value = typeset.Cat(elements...)
	case len(p.Shape) == 2 && len(elements) > 0:
		d.Rows = slices.Collect(slices.Chunk(elements, p.Shape[1]))
	}
	if p.isDefault && formula != nil {
		d.Value = typeset.Cat(formula, typeset.Equals, d.Value)
	}
	return d
}

// lifting shows the polynomial constraints that algebraic terms come to.
func (m Model) lifting() typeset.Document {
	if len(m.Lifted) == 0 {
		return nil
	}
	all := slices.Clone(m.Upper.Constraints)
	for _, f := range m.Followers {
		all = append(all, f.Constraints...)
	}
	for i, f := range m.ForAll {
		set := m.subject.source().Set(i)
		for j, c := range slices.Concat(f.Where, f.Constraints) {
			if c.remark = phrase("all over {}", set); j < len(f.Where) {
				c.remark = phrase("defines {}", set)
			}
			all = append(all, c)
		}
	}
	rows := slices.DeleteFunc(all, func(c Constraint) bool {
		return !slices.ContainsFunc(c.Polynomial.value.Variables(), func(v int) bool { return isVariable(v) && m.scope.model.Variables[v].Lifted })
	})
	return append(m.scope.termLegend(),
		sentence("They occur in these constraints, with {} for the leader's and {} for a follower's:", m.scope.symbol("h"), m.scope.symbol("g")),
		typeset.Equations(mapped(rows, Constraint.equation)))
}

// polynomials states the model from its tables alone.
func (m Model) polynomials() *written.Model {
	level := func(l Level) written.Level {
		return written.Level{
			Name: l.Name, Variables: m.declarations(l.numbers), Maximize: l.Sense == sense(true),
			Objective: l.Objective.line(), Constraints: mapped(l.Constraints, Constraint.row),
		}
	}
	source := &written.Model{Upper: level(m.Upper), Followers: mapped(m.Followers, level), Declares: maps.Clone(m.scope.declared)}
	for _, f := range m.ForAll {
		source.Upper.Constraints = append(source.Upper.Constraints,
			source.Quantify(m.declarations(f.numbers), mapped(f.Where, Constraint.row), mapped(f.Constraints, Constraint.row))...)
	}
	source.Data = mapped(m.Parameters, func(p Parameter) written.Datum { return written.Datum{Name: p.Name} })
	return source
}

// declarations gathers some variables, in rising order, into the vectors and matrices that were declared.
func (m Model) declarations(numbers []int) (all []written.Variable) {
	model, symbols := m.scope.model, map[int]bytecode.Symbol{}
	for _, symbol := range model.Symbols {
		if symbol.Len > 0 {
			symbols[symbol.First] = symbol
		}
	}
	for i := 0; i < len(numbers); i++ {
		v := model.Variables[numbers[i]]
		d := written.Variable{Name: m.scope.variable(v.Name), Space: typeset.Reals}
		if v.Integer {
			d.Space = typeset.Integers
		}
		if symbol, ok := symbols[numbers[i]]; ok {
			d.Name, i = typeset.Name(symbol.Name), i+symbol.Len-1
			if symbol.Columns > 0 {
				d.Space = d.Space.Power(typeset.Cat(typeset.Int(symbol.Len/symbol.Columns), typeset.Cross, typeset.Int(symbol.Columns)))
			} else if symbol.Len > 1 {
				d.Space = d.Space.Raised(strconv.Itoa(symbol.Len))
			}
		}
		all = append(all, d)
	}
	return all
}
