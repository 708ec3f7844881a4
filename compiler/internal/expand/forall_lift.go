package expand

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// noteForAlls notes the terms of each for-all. A point at which its Where is
// undefined is outside its set. Its Body must be defined all over the set, which
// further for-alls demand, since the rows of a term only leave such points out.
func (l *lifter) noteForAlls() {
	var all []*forAll
	for _, f := range l.forAlls {
		h := f.home()
		all = append(append(all, f), l.domainChecks(f, h)...)
		f.Body = l.splitExtremes(f, h)
		l.noteForAll(f, h)
	}
	l.forAlls = all
}

func (f *forAll) home() *home {
	return &home{role: bytecode.Local, variables: &f.Variables, rows: &f.Where, lifts: map[int]*lifted{}}
}

func (l *lifter) noteForAll(f *forAll, h *home) {
	for i := range f.Where {
		l.use(h, &f.Where[i].Poly, 0)
	}
	for i := range f.Body {
		l.useRow(h, &f.Body[i])
	}
}

// localTerms adds to found the terms of h that are in p, at any depth, and not in it yet.
func (l *lifter) localTerms(h *home, p poly.Poly, found map[int]bool) {
	for pending := p.Variables(); len(pending) > 0; pending = pending[1:] {
		if t := l.termOf(pending[0]); t != nil && !found[pending[0]] && l.homeOf(t, h) == h {
			found[pending[0]] = true
			for _, a := range t.arguments {
				pending = append(pending, a.Variables()...)
			}
		}
	}
}

// domainChecks returns a for-all for each term of f's Body that might be undefined on its set.
func (l *lifter) domainChecks(f *forAll, h *home) (checks []*forAll) {
	inWhere, inBody := map[int]bool{}, map[int]bool{}
	for _, r := range f.Where {
		l.localTerms(h, r.Poly, inWhere)
	}
	for _, r := range f.Body {
		l.localTerms(h, r.Poly, inBody)
	}
	for _, v := range slices.Sorted(maps.Keys(inBody)) {
		t := l.termOf(v)
		a, check := t.arguments[0], &forAll{bytecode.ForAll{Where: slices.Clone(f.Where), Position: l.position(t.site)}, f.pos}
		switch margin, known := marginOf(a, f.Where); {
		case inWhere[v] || l.stopped:
			continue
		case t.kind == rootTerm && !known:
			check.Body = []row{{Poly: a, Position: check.Position}}
		case t.kind == reciprocalTerm && margin.Sign() == 0:
			check.Where = append(check.Where, row{Poly: a, Equality: true, Position: check.Position})
			check.Body = []row{{Poly: integer(-1).poly, Position: check.Position}}
		default:
			continue
		}
		l.noteCopy(check, f)
		checks = append(checks, check)
	}
	return checks
}

// marginOf returns a c ≥ 0 with p ≥ c, if a glance at p or at one of the rows shows any.
func marginOf(p poly.Poly, rows []row) (c poly.Rat, known bool) {
	if isPlainlyNonnegative(p) {
		c, known = p.Constant(), true
	}
	for _, r := range rows {
		if rest := p.Sub(r.Poly); isPlainlyNonnegative(rest) && rest.Constant().Cmp(c) >= 0 {
			c, known = rest.Constant(), true
		}
	}
	return c, known
}

// noteCopy gives check variables of its own, in place of the original's.
func (l *lifter) noteCopy(check, original *forAll) {
	h := check.home()
	h.renamed = map[int]int{}
	for _, v := range original.Variables {
		h.renamed[v], check.Variables = len(l.model.Variables), append(check.Variables, len(l.model.Variables))
		l.newVariables(check.pos, l.model.Variables[v])
	}
	for _, r := range check.Where {
		l.keep(check.pos, r.Poly, noVariable)
	}
	l.noteForAll(check, h)
}

// splitExtremes writes max(a, b) <= c as a <= c and b <= c, which leaves the set as simple as it was.
func (l *lifter) splitExtremes(f *forAll, h *home) (body []row) {
	const mostRowsFromOne = 64
	for _, r := range f.Body {
		rows := []row{r}
		for i := 0; i < len(rows) && !l.stopped; {
			pieces := l.split(h, rows[i])
			if pieces == nil || len(rows)+len(pieces)-1 > mostRowsFromOne {
				i++
				continue
			}
			for _, piece := range pieces {
				l.keep(f.pos, piece.Poly, noVariable)
			}
			rows = slices.Replace(rows, i, i+1, pieces...)
		}
		body = append(body, rows...)
	}
	return body
}

// split returns a row for each operand of a max or a min that can only harm r, or nil.
func (l *lifter) split(h *home, r row) (pieces []row) {
	for _, v := range r.Poly.Variables() {
		t := l.termOf(v)
		if r.Equality || t == nil || t.kind != maxTerm && t.kind != minTerm || l.homeOf(t, h) != h {
			continue
		}
		slope := r.Poly.Derivative(v)
		if slope.Degree() > 0 || slope.Constant().Sign() == t.slack() {
			continue
		}
		for _, operand := range t.arguments {
			piece := r
			piece.Poly = r.Poly.Add(operand.Sub(poly.Var(v)).Scale(slope.Constant()))
			pieces = append(pieces, piece)
		}
		break
	}
	return pieces
}
