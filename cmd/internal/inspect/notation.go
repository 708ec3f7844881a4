package inspect

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// scope names the variables of some polynomials, and the method's own letters beside them.
type scope struct {
	model *bytecode.Model
	name  func(v int) string
}

// newScope names a problem's variables, or the model's if problem is nil.
func newScope(program *bytecode.Program, problem *bytecode.Problem) scope {
	return scope{&program.Model, func(v int) string { return program.Name(problem, v) }}
}

// letter returns one of the article's letters, with a prime if the author has taken it.
func (s scope) letter(letter string) string {
	if s.taken(letter) {
		return letter + "′"
	}
	return letter
}

// taken reports whether the model has a variable or a parameter that prints as the name does.
func (s scope) taken(name string) bool {
	alike := func(other string) bool { return typeset.Letters(other) == typeset.Letters(name) }
	return slices.ContainsFunc(s.model.Symbols, func(symbol bytecode.Symbol) bool { return alike(symbol.Name) }) ||
		slices.ContainsFunc(s.model.Parameters, func(p bytecode.Parameter) bool { return alike(p.Name) })
}

func (s scope) symbol(letter string) typeset.Line { return typeset.Symbol(s.letter(letter), "") }

// numbered is a letter with the index i, which counts from 0 and is shown from 1.
func (s scope) numbered(letter string, i int) typeset.Line {
	return typeset.Symbol(s.letter(letter), strconv.Itoa(i+1))
}

func (s scope) polynomial(p poly.Poly) Polynomial { return Polynomial{value: p, name: s.name} }

// computed is for a polynomial of a run. It is exact unless a coefficient is longer than an author would write.
func (s scope) computed(p poly.Poly) Polynomial {
	const shortBits, decimalBits = 14, 32
	return Polynomial{p, s.name, slices.ContainsFunc(p.Terms(), func(t poly.Term) bool {
		_, decimal := t.Coefficient.Big().FloatPrec()
		return t.Coefficient.BitLen() > decimalBits || !decimal && t.Coefficient.BitLen() > shortBits
	})}
}

// Polynomial is a polynomial that knows the names of its variables.
type Polynomial struct {
	value poly.Poly
	name  func(v int) string
	// rounded marks coefficients that came from floating point, whose exact values say nothing.
	rounded bool
}

func (p Polynomial) algebra() typeset.Algebra {
	return typeset.Algebra{
		Variable: func(v int) typeset.Line { return typeset.Name(p.name(v)) },
		Leading:  func(v int) bool { return v >= bytecode.FirstParameter },
		Rounded:  p.rounded,
	}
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
	}{p.line().String(), mapped(p.value.Terms(), func(t poly.Term) term {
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

// statement sets an optimization problem as a paper does.
func statement(sense string, objective typeset.Equation, constraints typeset.Equations) typeset.Equations {
	rows := typeset.Equations{{Left: typeset.Words(sense), Right: typeset.Cat(objective.Left, objective.Right)}}
	lead := typeset.Words("subject to")
	for _, c := range constraints {
		rows, lead = append(rows, typeset.Equation{Left: lead, Right: typeset.Cat(c.Left, c.Right)}), nil
	}
	return rows
}

func nameList(names []string) typeset.Line {
	return typeset.Join(mapped(names, typeset.Name), typeset.Comma)
}

func lines(polynomials []Polynomial) []typeset.Line { return mapped(polynomials, Polynomial.line) }

// vector is a tuple, or its one item.
func vector(items []typeset.Line) typeset.Line {
	if len(items) == 1 {
		return items[0]
	}
	return typeset.Tuple(items...)
}
