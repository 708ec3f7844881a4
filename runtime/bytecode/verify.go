package bytecode

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Limits on a valid program.
const (
	// maxDegree lets one polynomial be substituted in another within poly.MaxDegree.
	maxDegree = 250
	// maxBits keeps each operation on a numerator or denominator within milliseconds.
	maxBits = 1 << 17
	// maxTerms counts every use of a shared polynomial, so that a small file
	// cannot stand for endless work.
	maxTerms = 1 << 26
	// rangeSize is how many numbers each of the ranges of variables has.
	rangeSize = FirstParameter
)

// Verify checks that p is well formed: every index is in range, every
// polynomial uses only the variables that its place allows, lengths agree and
// sizes are bounded. It does not repeat the compiler's proofs.
func (p *Program) Verify() error {
	v := verifier{place: "the model"}
	v.model(&p.Model)
	v.require(len(p.Parts) > 0 || p.Model.BeyondArticle() != "", "it has no parts")
	if p.Conditions != nil && v.err == nil {
		v.place = "the optimality conditions"
		v.conditions(&p.Model, p.Conditions)
	}
	if p.Article != nil && v.err == nil {
		v.place = "the article's formulation"
		v.problem(p.Article, &p.Model)
	}
	for i := 0; i < len(p.Parts) && v.err == nil; i++ {
		v.place, v.part = "part", i+1
		v.problem(&p.Parts[i], &p.Model)
	}
	return v.err
}

// verifier keeps the first fault that it meets.
type verifier struct {
	err        error
	place      string
	part       int
	parameters int
	terms      int
}

// require records a fault unless ok, and reports whether all is well so far.
func (v *verifier) require(ok bool, fault string) bool {
	if !ok && v.err == nil {
		if v.part > 0 {
			v.place = fmt.Sprint(v.place, " ", v.part)
		}
		v.err = fmt.Errorf("the compiled program is invalid: in %s, %s", v.place, fault)
	}
	return v.err == nil
}

// scope is the variables that a polynomial may use.
type scope struct {
	variables                 []Variable
	parameters, slots         int
	multipliers               int
	duals, rival, noVariables bool
	locals                    []int // of the ForAll at hand, in rising order
}

func (s scope) withDuals() scope {
	s.duals = true
	return s
}

func (s scope) has(v int) bool {
	switch {
	case v >= LeadingMultiplier:
		return s.multipliers > 0 && v-FirstMultiplier < s.multipliers
	case v >= FirstRival:
		return s.rival && s.isFollower(v-FirstRival)
	case v >= FirstSlot:
		return v-FirstSlot < s.slots
	case v >= FirstParameter:
		return v-FirstParameter < s.parameters
	}
	if s.noVariables || v >= len(s.variables) {
		return false
	}
	if s.variables[v].Role == Local {
		_, bound := slices.BinarySearch(s.locals, v)
		return bound
	}
	return s.duals || s.variables[v].Role != Dual
}

func (s scope) isFollower(v int) bool {
	return within(v, len(s.variables)) && s.variables[v].Role == Follower
}

func (s scope) followers() (numbers []int) {
	for v := range s.variables {
		if s.isFollower(v) {
			numbers = append(numbers, v)
		}
	}
	return numbers
}

func within(i, length int) bool { return 0 <= i && i < length }

func (v *verifier) numbers(rationals ...*poly.Rat) {
	for _, r := range rationals {
		v.require(r == nil || r.BitLen() <= maxBits, "a number is too long")
	}
}

func (v *verifier) polynomials(s scope, ps ...poly.Poly) {
	for _, p := range ps {
		v.terms += len(p.Terms())
		v.require(p.Degree() <= maxDegree, "a polynomial's degree is too high")
		if !v.require(v.terms <= maxTerms, "the polynomials have too many terms") {
			return
		}
		for _, t := range p.Terms() {
			v.numbers(&t.Coefficient)
			for number := range t.Monomial.Factors() {
				v.require(s.has(number), "a polynomial uses a variable that is not allowed there")
			}
		}
	}
}

func (v *verifier) model(m *Model) {
	for _, p := range m.Parameters {
		v.parameter(p)
	}
	s := scope{variables: m.Variables, parameters: v.parameters}
	v.levels(s, m.Upper, m.Lower)
	declared := make([]bool, len(m.Variables))
	for _, symbol := range m.Symbols {
		fits := symbol.First >= 0 && symbol.Len >= 0 && symbol.Len <= len(m.Variables)-symbol.First
		if !v.require(fits && (symbol.Vector || symbol.Len == 1), "a symbol's variables are out of range") {
			return
		}
		for i := range symbol.Len {
			v.claim(declared, symbol.First+i, "two symbols share a variable")
		}
		whole := symbol.Columns == 0 || symbol.Columns > 0 && symbol.Vector && symbol.Len%symbol.Columns == 0
		v.require(whole, "a matrix's variables do not fill its rows")
	}
	v.players(s, m)
	v.forAll(s, m)
	width := len(s.followers()) + len(m.Lower.Constraints)
	for _, row := range m.Supplied {
		v.require(within(row.Constraint, len(m.Lower.Constraints)), "a supplied row has no constraint")
		v.require(len(row.Entries) == width, "a supplied row has the wrong length")
		v.polynomials(s, row.Entries...)
	}
}

// claim marks element i, which must exist and be unmarked.
func (v *verifier) claim(marks []bool, i int, fault string) {
	if v.require(within(i, len(marks)) && !marks[i], fault) {
		marks[i] = true
	}
}

func (v *verifier) parameter(p Parameter) {
	size := 1
	for _, n := range p.Shape {
		if !v.require(len(p.Shape) <= 2 && n >= 0 && n <= rangeSize/max(size, 1), "a parameter's shape is out of range") {
			return
		}
		size *= n
	}
	v.require(p.First == v.parameters && len(p.Default) == size, "a parameter's values do not match its place and shape")
	v.parameters += size
	v.require(v.parameters <= rangeSize, "there are too many parameters")
	for i := range p.Default {
		v.numbers(&p.Default[i])
	}
}

func (v *verifier) levels(s scope, upper, lower Level) {
	v.require(len(s.variables) <= rangeSize, "there are too many variables")
	priced := make([]bool, len(lower.Constraints))
	for _, variable := range s.variables {
		v.require(variable.Role <= Local, "a variable has no role")
		v.numbers(variable.Lo, variable.Hi)
		v.require(v.err != nil || ordered(variable.Lo, variable.Hi), "a variable's range is empty")
		if variable.Role == Dual {
			v.claim(priced, variable.Prices, "a dual variable has no constraint of its own")
		}
	}
	v.level(s.withDuals(), upper)
	v.level(s, lower)
}

func ordered(lo, hi *poly.Rat) bool { return lo == nil || hi == nil || lo.Cmp(*hi) <= 0 }

func (v *verifier) level(s scope, l Level) {
	v.polynomials(s, l.Objective)
	for _, c := range l.Constraints {
		v.polynomials(s, c.Poly)
		v.require(c.Element >= 0, "a label's element is out of range")
	}
}
