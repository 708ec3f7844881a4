package inspect

import (
	"encoding/json"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// scope names the variables of some polynomials, and gives their numbers a style.
type scope struct {
	*notation
	name  func(v int) string
	style typeset.Style
}

// scope names a problem's variables, or the model's if problem is nil.
func (s *Subject) scope(problem *bytecode.Problem) scope {
	return scope{s.notation, func(v int) string { return s.Program.Name(problem, v) }, s.style()}
}

// ofRun is for a page that shows floating-point numbers, beside which fractions would be out of place.
func (s scope) ofRun() scope {
	s.style = typeset.Decimals
	return s
}

func (s scope) number(r poly.Rat) typeset.Line { return s.style.Number(r) }

func (s scope) polynomial(p poly.Poly) Polynomial { return Polynomial{p, s} }

// computed is for a polynomial of a run. It is exact if each coefficient is a decimal as short as an author would write.
func (s scope) computed(p poly.Poly) Polynomial {
	const mostPlaces, mostBits = 6, 32
	if slices.ContainsFunc(p.Terms(), func(t poly.Term) bool {
		places, ends := t.Coefficient.Big().FloatPrec()
		return !ends || places > mostPlaces || t.Coefficient.BitLen() > mostBits
	}) {
		s.style = typeset.Rounded
	}
	return s.polynomial(p)
}

// Polynomial is a polynomial that knows the names of its variables.
type Polynomial struct {
	value poly.Poly
	scope
}

func (p Polynomial) algebra() typeset.Algebra {
	return typeset.Algebra{
		Variable: func(v int) typeset.Line { return p.variable(p.name(v)) },
		Leading:  func(v int) bool { return v >= bytecode.FirstParameter },
		Style:    p.style,
	}
}

// forPrograms keeps the names that JSON has as keys, and cuts no exact number short.
func (p Polynomial) forPrograms() typeset.Algebra {
	algebra := p.algebra()
	algebra.Variable = func(v int) typeset.Line { return typeset.Name(p.name(v)) }
	if p.style == typeset.Decimals && slices.ContainsFunc(p.value.Terms(), func(t poly.Term) bool {
		_, ends := t.Coefficient.Big().FloatPrec()
		return !ends
	}) {
		algebra.Style = typeset.Fractions
	}
	return algebra
}

func (p Polynomial) line() typeset.Line { return p.algebra().Poly(p.value) }

// MarshalJSON writes the text for people, and the exact terms for programs.
func (p Polynomial) MarshalJSON() ([]byte, error) {
	type term struct {
		Coefficient string         `json:"coefficient"`
		Powers      map[string]int `json:"powers"`
	}
	return json.Marshal(struct {
		Text  string `json:"text"`
		Terms []term `json:"terms"`
	}{p.forPrograms().Poly(p.value).String(), mapped(p.value.Terms(), func(t poly.Term) term {
		powers := map[string]int{}
		for v, e := range t.Monomial.Factors() {
			powers[p.name(v)] = e
		}
		return term{t.Coefficient.String(), powers}
	})})
}

// Constraint is a polynomial that is nonnegative, or zero.
type Constraint struct {
	Name       string     `json:"name"`
	Polynomial Polynomial `json:"polynomial"`
	Equality   bool       `json:"equality"`
	Note       string     `json:"note,omitempty"` // the author's label, or where it comes from

	symbol, remark typeset.Line
}

func (s scope) constraint(symbol typeset.Line, c bytecode.Constraint) Constraint {
	return Constraint{symbol.String(), s.polynomial(c.Poly), c.Equality, solving.Label(c), symbol, typeset.Words(solving.Label(c))}
}

// constraints numbers a level's constraints under a letter: h for the upper, g for the lower.
func (s scope) constraints(letter string, level bytecode.Level) []Constraint {
	constraints := make([]Constraint, len(level.Constraints))
	for j, c := range level.Constraints {
		constraints[j] = s.constraint(s.numbered(letter, j), c)
	}
	return constraints
}

// equation is "g_1 = polynomial ≥ 0", or without the name if it has none.
func (c Constraint) equation() typeset.Equation {
	relation := typeset.AtLeast
	if c.Equality {
		relation = typeset.Equals
	}
	right := typeset.Cat(c.Polynomial.line(), relation, typeset.Zero).Noted(c.remark)
	if c.symbol == nil {
		return typeset.Equation{Right: right}
	}
	return typeset.Define(c.symbol, right)
}

// row is the equation on one line.
func (c Constraint) row() typeset.Line {
	e := c.equation()
	return typeset.Cat(e.Left, e.Right)
}

// statement sets an optimization problem as a paper does.
func statement(sense string, objective typeset.Line, constraints []typeset.Line) typeset.Equations {
	rows := typeset.Equations{{Left: typeset.Words(sense), Right: objective}}
	lead := typeset.Words("subject to")
	for _, c := range constraints {
		rows, lead = append(rows, typeset.Equation{Left: lead, Right: c}), nil
	}
	return rows
}

func lines(polynomials []Polynomial) []typeset.Line { return mapped(polynomials, Polynomial.line) }
