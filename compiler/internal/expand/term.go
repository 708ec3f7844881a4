package expand

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// firstTerm is the number of the first placeholder: past every variable, and before every param.
const firstTerm = bytecode.FirstParameter / 2

type termKind uint8

const (
	reciprocalTerm termKind = iota // 1/a
	rootTerm                       // a^(power/root)
	normTerm                       // the square root of a, which is a sum of squares
	aliasTerm                      // a itself, so that a high power of it stays one monomial
	maxTerm
	minTerm
)

// term is an algebraic function of polynomials, which may hold earlier terms.
type term struct {
	kind        termKind
	arguments   []poly.Poly
	power, root int
	halves      [2]poly.Poly // of a max or a min: two operands that have the same extreme
	name        string
	site        site
	variables   []int // and params, that it depends on through any term; in rising order
	used        bool
}

// terms holds each distinct term once.
type terms struct {
	all       []*term
	termByKey map[string]int
}

// termOf returns the term that number v stands for, or nil.
func (ts *terms) termOf(v int) *term {
	if v < firstTerm || v >= bytecode.FirstParameter {
		return nil
	}
	return ts.all[v-firstTerm]
}

func (ts *terms) hasTerm(v value) bool {
	return !v.visit(func(p poly.Poly) bool {
		return !slices.ContainsFunc(p.Variables(), func(v int) bool { return ts.termOf(v) != nil })
	})
}

// dependencies returns the variables and params of ps, looking through terms.
func (ts *terms) dependencies(ps ...poly.Poly) (variables []int) {
	for _, p := range ps {
		for _, v := range p.Variables() {
			if t := ts.termOf(v); t != nil {
				variables = append(variables, t.variables...)
			} else {
				variables = append(variables, v)
			}
		}
	}
	slices.Sort(variables)
	return slices.Clip(slices.Compact(variables))
}

// cause returns what keeps p from being a fraction: a variable or a param, or failing those a term.
func (ts *terms) cause(p poly.Poly) int {
	return append(ts.dependencies(p), p.Variables()[0])[0]
}

// operand is the term's name as a factor of a product.
func (t *term) operand() string {
	if t.kind == reciprocalTerm || t.kind == rootTerm && !strings.HasPrefix(t.name, "sqrt") {
		return "(" + t.name + ")"
	}
	return t.name
}

// placeholder returns the number that stands for t, which is named by putting its arguments into form.
func (e *expander) placeholder(pos lang.Pos, t term, form string, shown ...poly.Poly) value {
	keys, size := make([]string, len(t.arguments)), 0
	for i, a := range t.arguments {
		keys[i], size = a.String(), size+scalar(a).size()
	}
	slices.Sort(keys)
	key := fmt.Sprint(t.kind, t.power, t.root, strings.Join(keys, ","))
	i, known := e.termByKey[key]
	if !known {
		if len(e.all) == 2*maxVariables {
			return e.refuse(pos, fmt.Sprintf("the algebraic functions need more than the limit of %d variables", maxVariables), "")
		}
		t.name, t.site, t.variables = fmt.Sprintf(form, e.shown(shown)), e.origin(pos), e.dependencies(t.arguments...)
		i, e.termByKey[key] = len(e.all), len(e.all)
		e.all = append(e.all, &t)
		e.hold(pos, &e.named, size+len(t.variables)/termWork)
	}
	if !e.spend(pos, termWork*size) {
		return value{}
	}
	return scalar(poly.Var(firstTerm + i))
}

// shown writes the arguments in a term's name, cut short if they are long.
func (e *expander) shown(arguments []poly.Poly) string {
	const longest = 48
	var texts []string
	for _, a := range arguments[:min(len(arguments), longest)] {
		texts = append(texts, poly.FromTerms(slices.Clone(a.Terms()[:min(len(a.Terms()), longest)])).Format(e.variableName))
	}
	text := strings.Join(texts, ", ")
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*s...", longest, text)
	}
	return text
}

// bracketed is the form of p as a base or a divisor.
func bracketed(p poly.Poly) string {
	if v := p.Variables(); len(v) == 1 && p.Equal(poly.Var(v[0])) || len(v) == 0 && p.Constant().IsInt() {
		return "%s"
	}
	return "(%s)"
}
