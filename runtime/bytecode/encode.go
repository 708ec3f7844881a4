package bytecode

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// encodeBody also returns the oldest format version that has all the sections it wrote.
func encodeBody(p *Program) (body []byte, version uint32) {
	version = 1
	var w writer
	var records []byte
	finish := func(tag int) {
		records, w.out = appendSection(records, tag, w.out), w.out[:0]
		if tag > sectionPart && tag%2 == 1 {
			version = 2
		}
	}
	layModel(&w, &p.Model)
	finish(sectionModel)
	if p.Article != nil {
		layProblem(&w, p.Article)
		finish(sectionArticle)
	}
	for i := range p.Parts {
		layProblem(&w, &p.Parts[i])
		finish(sectionPart)
	}
	if p.hasMarks() {
		layMarks(&w, p)
		finish(sectionMarks)
	}
	if len(p.Model.Followers) > 0 {
		list(&w, &p.Model.Followers, layPlayer)
		finish(sectionFollowers)
	}
	if len(p.Model.ForAll) > 0 {
		list(&w, &p.Model.ForAll, layForAll)
		finish(sectionForAll)
	}
	if len(p.Conditions) > 0 {
		list(&w, &p.Conditions, layConditions)
		finish(sectionConditions)
	}
	for _, source := range p.Sources {
		records = appendSection(records, sectionSource, []byte(source))
	}
	body = appendSection(nil, sectionStrings, w.strings.entries)
	body = appendSection(body, sectionPolynomials, w.polynomials.entries)
	return append(body, records...), version
}

func (p *Program) hasMarks() bool {
	return slices.ContainsFunc(p.Model.Symbols, func(s Symbol) bool { return s.Columns > 0 }) ||
		slices.ContainsFunc(slices.Concat(p.variableTables()...), func(v Variable) bool { return v.Integer || v.Lifted })
}

func appendSection(out []byte, tag int, payload []byte) []byte {
	return appendBytes(appendCount(out, tag), payload)
}

// table holds each distinct entry once, in the order of first use.
type table struct {
	index   map[string]int
	entries []byte
}

func (t *table) intern(entry []byte) int {
	i, known := t.index[string(entry)]
	if !known {
		if t.index == nil {
			t.index = map[string]int{}
		}
		i = len(t.index)
		t.index[string(entry)] = i
		t.entries = append(t.entries, entry...)
	}
	return i
}

// writer is the coder that encodes. It never changes what it is pointed at.
type writer struct {
	out                  []byte
	strings, polynomials table
}

func (w *writer) failed() bool                           { return false }
func (w *writer) integer(n *int)                         { w.out = binary.AppendVarint(w.out, int64(*n)) }
func (w *writer) count(n *int)                           { w.out = appendCount(w.out, *n) }
func (w *writer) choice(value *uint8, _ uint8, _ string) { w.out = append(w.out, *value) }
func (w *writer) rational(r *poly.Rat)                   { w.out = appendRational(w.out, *r) }

func (w *writer) text(s *string) {
	w.out = appendCount(w.out, w.strings.intern(appendBytes(nil, []byte(*s))))
}

func (w *writer) polynomial(p *poly.Poly) {
	entry := appendCount(nil, len(p.Terms()))
	for _, t := range p.Terms() {
		entry = appendRational(entry, t.Coefficient)
		for v, e := range t.Monomial.Factors() {
			entry = appendCount(appendCount(entry, e), v)
		}
		entry = appendCount(entry, 0)
	}
	w.out = appendCount(w.out, w.polynomials.intern(entry))
}

func appendCount(out []byte, n int) []byte { return binary.AppendUvarint(out, uint64(n)) }

func appendBytes(out, data []byte) []byte { return append(appendCount(out, len(data)), data...) }

// The forms of a rational.
const (
	wordInteger = iota
	positiveFraction
	negativeFraction
)

func appendRational(out []byte, r poly.Rat) []byte {
	if n, fits := r.Int64(); fits {
		return binary.AppendVarint(append(out, wordInteger), n)
	}
	form := byte(positiveFraction)
	if r.Sign() < 0 {
		form = negativeFraction
	}
	exact := r.Big()
	out = append(out, form)
	for _, magnitude := range []*big.Int{exact.Num(), exact.Denom()} {
		out = appendBytes(out, magnitude.Bytes())
	}
	return out
}
