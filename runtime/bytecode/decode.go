package bytecode

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func decodeBody(body []byte) (*Program, error) {
	var p Program
	r := reader{rest: body}
	seen := map[int]bool{}
	for r.more() {
		tag := r.upTo(math.MaxInt32, "a section's tag")
		payload := r.bytes()
		if seen[tag] && tag != sectionPart && tag%2 == 1 {
			r.fail("a section is repeated")
		}
		seen[tag] = true
		following := r.rest
		r.rest = payload
		r.section(tag, &p)
		if r.more() {
			r.fail("a section is longer than its contents")
		}
		r.rest = following
	}
	if !seen[sectionModel] {
		r.fail("it has no model section")
	}
	return &p, r.err
}

// reader is the coder that decodes. After its first error it reads zeros.
type reader struct {
	rest        []byte
	strings     []string
	polynomials []poly.Poly
	err         error
}

func (r *reader) section(tag int, p *Program) {
	switch tag {
	case sectionStrings:
		for r.more() {
			r.strings = append(r.strings, string(r.bytes()))
		}
	case sectionPolynomials:
		for r.more() {
			r.polynomials = append(r.polynomials, r.terms())
		}
	case sectionModel:
		layModel(r, &p.Model)
	case sectionArticle:
		p.Article = new(Problem)
		layProblem(r, p.Article)
	case sectionPart:
		p.Parts = append(p.Parts, Problem{})
		layProblem(r, &p.Parts[len(p.Parts)-1])
	case sectionSource:
		p.Sources, r.rest = append(p.Sources, string(r.rest)), nil
	case sectionMarks:
		layMarks(r, p)
	case sectionFollowers:
		list(r, &p.Model.Followers, layPlayer)
	case sectionForAll:
		list(r, &p.Model.ForAll, layForAll)
	case sectionConditions:
		list(r, &p.Conditions, layConditions)
	default:
		if tag%2 == 1 {
			r.unknown("section", tag)
		}
		r.rest = nil
	}
}

func (r *reader) more() bool   { return r.err == nil && len(r.rest) > 0 }
func (r *reader) failed() bool { return r.err != nil }

func (r *reader) fail(cause string) {
	if r.err == nil {
		r.err = damaged(cause)
	}
}

func (r *reader) unknown(what string, number int) {
	if r.err == nil {
		r.err = fmt.Errorf("the program uses %s %d, which this blv does not know: %s", what, number, newerAdvice)
	}
}

// advance passes a varint of the length that package binary reported.
func (r *reader) advance(length int) bool {
	if length <= 0 {
		r.fail("a number is cut short or too long")
	}
	if r.err == nil {
		r.rest = r.rest[length:]
	}
	return r.err == nil
}

func (r *reader) upTo(most int, what string) int {
	n, length := binary.Uvarint(r.rest)
	if !r.advance(length) {
		return 0
	}
	if most < 0 || n > uint64(most) {
		r.fail(what + " is out of range")
		return 0
	}
	return int(n)
}

func (r *reader) signed() int64 {
	n, length := binary.Varint(r.rest)
	if !r.advance(length) {
		return 0
	}
	return n
}

func (r *reader) integer(out *int) {
	n := r.signed()
	if n < math.MinInt32 || n > math.MaxInt32 {
		r.fail("an integer is out of range")
	}
	*out = int(n)
}

func (r *reader) count(n *int) {
	if *n = r.upTo(math.MaxInt32, "a count"); *n > len(r.rest) {
		r.fail("a count is more than the bytes that are left")
		*n = 0
	}
}

func (r *reader) bytes() []byte {
	var n int
	r.count(&n)
	data := r.rest[:n]
	r.rest = r.rest[n:]
	return data
}

func (r *reader) choice(value *uint8, last uint8, what string) {
	if n := r.upTo(math.MaxInt8, "a code"); n > int(last) {
		r.unknown(what, n)
	} else {
		*value = uint8(n)
	}
}

func (r *reader) text(s *string) {
	if i := r.upTo(len(r.strings)-1, "a string's index"); r.err == nil {
		*s = r.strings[i]
	}
}

func (r *reader) polynomial(p *poly.Poly) {
	if i := r.upTo(len(r.polynomials)-1, "a polynomial's index"); r.err == nil {
		*p = r.polynomials[i]
	}
}

func (r *reader) rational(out *poly.Rat) {
	form := r.upTo(negativeFraction, "a number's form")
	if form == wordInteger {
		*out = poly.Int(r.signed())
		return
	}
	numerator, denominator := r.magnitude(), r.magnitude()
	if denominator.Sign() == 0 {
		r.fail("a denominator is zero")
		return
	}
	if form == negativeFraction {
		numerator.Neg(numerator)
	}
	*out = poly.FromBig(new(big.Rat).SetFrac(numerator, denominator))
}

func (r *reader) magnitude() *big.Int {
	data := r.bytes()
	if len(data) > maxBits/8 {
		r.fail("a number is too long")
		data = nil
	}
	return new(big.Int).SetBytes(data)
}

func (r *reader) terms() poly.Poly {
	var terms []poly.Term
	var n int
	r.count(&n)
	for i := 0; i < n && r.err == nil; i++ {
		var t poly.Term
		r.rational(&t.Coefficient)
		t.Monomial = r.monomial()
		if i > 0 && terms[i-1].Monomial.Compare(t.Monomial) <= 0 {
			r.fail("a polynomial's terms are out of order")
		}
		terms = append(terms, t)
	}
	return poly.FromTerms(terms)
}

func (r *reader) monomial() (m poly.Monomial) {
	for {
		e := r.upTo(maxDegree-m.Degree(), "a degree")
		if e == 0 {
			return m
		}
		m = m.Mul(poly.Power(r.upTo(poly.MaxVariable, "a variable's number"), e))
	}
}
