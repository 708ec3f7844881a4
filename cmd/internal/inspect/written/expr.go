package written

import (
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/lang"
)

// binding is how tightly a formula holds together. The tree has no brackets, so they are put where this needs them.
type binding uint8

const (
	choice      binding = iota
	disjunction         // of conditions
	conjunction
	comparison
	sum
	negation // -a*b
	open     // ends in the body of a ∑, which would take in a further factor
	product
	scripted // a power or a slice, after which an index would be misread
	atomic
)

type term struct {
	line    typeset.Line
	binding binding
}

// within returns the term, in brackets if it binds less tightly than its place needs.
func (t term) within(needed binding) typeset.Line {
	if t.binding < needed {
		return typeset.Tuple(t.line)
	}
	return t.line
}

func (s *setter) line(e lang.Expr) typeset.Line { return s.set(e).line }

// side sets one side of a relation.
func (s *setter) side(e lang.Expr) typeset.Line { return s.set(e).within(sum) }

func (s *setter) set(e lang.Expr) term {
	switch e := e.(type) {
	case *lang.Number:
		return s.number(e.Text)
	case *lang.Text:
		return term{typeset.Quoted(e.Value), atomic}
	case *lang.Name:
		return s.name(e.Text)
	case *lang.Sum:
		return s.sum(e.Terms)
	case *lang.Product:
		return s.product(e.Factors)
	case *lang.Power:
		return term{s.base(e.Base).Power(s.line(e.Exponent)), scripted}
	case *lang.Index:
		return s.index(e)
	case *lang.Field:
		return s.field(e.Of, e.Name.Text)
	case *lang.Call:
		return s.call(e)
	case *lang.List:
		return term{typeset.Tuple(each(e.Items, s.line)...), atomic}
	case *lang.Each:
		return term{typeset.Tuple(s.builder(e)), atomic}
	case *lang.Range:
		return term{typeset.Cat(s.set(e.From).within(product), typeset.Colon, s.set(e.To).within(product)), sum}
	case *lang.All:
		return term{typeset.Colon, atomic}
	}
	return s.condition(e)
}

func (s *setter) number(text string) term {
	mantissa, exponent, scientific := strings.Cut(strings.ToLower(text), "e")
	_, places, _ := strings.Cut(mantissa, ".")
	s.Decimals = s.Decimals || strings.Trim(places, "0") != "" || strings.HasPrefix(exponent, "-")
	if scientific {
		return term{typeset.Literal(text), product}
	}
	return term{typeset.Literal(text), atomic}
}

func (s *setter) name(text string) term {
	if argument, ok := s.arguments[text]; ok {
		return argument
	}
	if !slices.Contains(s.indices, text) {
		s.use(text)
	}
	return term{typeset.Name(text), atomic}
}

// base sets what takes an exponent. Power itself brackets what has one already.
func (s *setter) base(e lang.Expr) typeset.Line { return s.set(e).within(scripted) }

func (s *setter) sum(terms []lang.Operand) term {
	if len(terms) == 1 && !terms[0].Inverse {
		return s.set(terms[0].Expr)
	}
	var line typeset.Line
	for i, operand := range terms {
		switch t := s.set(operand.Expr); {
		case i == 0 && operand.Inverse:
			line = t.within(open).Negated()
		case i == 0:
			line = slices.Clone(t.within(sum))
		case operand.Inverse:
			line = append(append(line, typeset.Minus...), t.within(open)...)
		default:
			line = append(append(line, typeset.Plus...), t.within(open)...)
		}
	}
	if len(terms) == 1 {
		return term{line, negation}
	}
	return term{line, sum}
}

// product makes a fraction of each run of factors and the divisors that follow it.
func (s *setter) product(factors []lang.Operand) term {
	if first, ok := factors[0].Expr.(*lang.Sum); ok && len(first.Terms) == 1 && first.Terms[0].Inverse {
		return term{s.product(slices.Concat([]lang.Operand{{Expr: first.Terms[0].Expr}}, factors[1:])).within(open).Negated(), negation}
	}
	var done, above, below []term
	for i, factor := range factors {
		if factor.Inverse {
			below, s.Divides = append(below, s.set(factor.Expr)), true
		} else {
			above = append(above, s.set(factor.Expr))
		}
		if factor.Inverse && (i+1 == len(factors) || !factors[i+1].Inverse) {
			done = append(done, term{typeset.Fraction(multiplied(above...).line, multiplied(below...).line), product})
			above, below = nil, nil
		}
	}
	return multiplied(append(done, above...)...)
}

func multiplied(factors ...term) term {
	last := len(factors) - 1
	if last == 0 {
		return factors[0]
	}
	lines := each(factors, func(t term) typeset.Line { return t.within(product) })
	if factors[last].binding == open {
		lines[last] = factors[last].line
		return term{typeset.Join(lines, typeset.Times), open}
	}
	return term{typeset.Join(lines, typeset.Times), product}
}

func (s *setter) index(e *lang.Index) term {
	if len(e.Subscripts) == 1 {
		if column, ok := e.Subscripts[0].(*lang.Text); ok {
			return s.field(e.Of, column.Value)
		}
	}
	indexed := term{s.set(e.Of).within(atomic).Indexed(typeset.Join(each(e.Subscripts, s.line), typeset.Comma)), atomic}
	for _, subscript := range e.Subscripts {
		switch subscript.(type) {
		case *lang.Range, *lang.All:
			indexed.binding = scripted
		}
	}
	return indexed
}

func (s *setter) field(of lang.Expr, column string) term {
	table := s.set(of).within(atomic)
	if name, ok := of.(*lang.Name); ok {
		return term{typeset.Name(name.Text + "." + column), atomic}
	}
	return term{typeset.Cat(table, typeset.Name("."+column)), atomic}
}

// condition sets a condition, or a choice that one makes.
func (s *setter) condition(e lang.Expr) term {
	switch e := e.(type) {
	case *lang.Choice:
		return term{typeset.Cat(s.side(e.Then), typeset.Words(" if "), s.line(e.If), typeset.Words(" else "), s.line(e.Else)), choice}
	case *lang.Compare:
		return term{s.chain(e.First, e.Comparisons), comparison}
	case *lang.Not:
		return term{typeset.Cat(typeset.Words("not "), s.set(e.Operand).within(sum)), comparison}
	case *lang.Logic:
		word, joined := " or ", disjunction
		if e.And {
			word, joined = " and ", conjunction
		}
		operands := each(e.Operands, func(operand lang.Expr) typeset.Line { return s.set(operand).within(comparison) })
		return term{typeset.Join(operands, typeset.Words(word)), joined}
	}
	return term{typeset.Dots, atomic}
}

func (s *setter) chain(first lang.Expr, links []lang.Comparison) typeset.Line {
	parts := []typeset.Line{s.side(first)}
	for _, link := range links {
		parts = append(parts, typeset.Relation(link.Relation.Text), s.side(link.Right))
	}
	return typeset.Cat(parts...)
}
