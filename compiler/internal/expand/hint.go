package expand

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/blv-lang/blv/lang"
)

const (
	approximate = "use a polynomial that approximates it on the variable's range; for a constant, write its value"
	writeLen    = "write len(v); a matrix has len(A) rows and len(A[1]) columns"
	copies      = "a scalar stands for a vector of its copies, as in x >= 0; or write [0 for i in 1..n]"
	writeVar    = "declare variables in a block: var x[3] >= 0, var n integer, var b binary"
	writeBlocks = "the file is the model: write upper { ... } and lower { ... }, and run blv solve on it"
	writeTable  = `write table("data.csv") for columns with headers, or matrix("data.csv") for numbers`
	noInfinity  = "leave that bound out: var x >= 0"
)

// notPolynomial maps functions that people try to what they can do instead.
var notPolynomial = map[string]string{
	"exp": approximate, "log": approximate, "ln": approximate, "log2": approximate, "log10": approximate,
	"sin": approximate, "cos": approximate, "tan": approximate, "tanh": approximate, "atan": approximate,
}

// otherwiseWritten maps names from other languages to how they are written here.
var otherwiseWritten = map[string]string{
	"inf": noInfinity, "infinity": noInfinity, "pow": "write x^2", "power": "write x^2", "sqr": "write x^2",
	"pi":    "numbers are exact fractions: declare const pi = 3.14159265",
	"range": "write 1..n, which starts at 1 and includes n", "rangeset": "write 1..n", "eachindex": "write 1..len(v)",
	"enumerate": "write for i in 1..len(v), and use v[i]", "zip": "write for i in 1..len(a), and use a[i] and b[i]",
	"length": writeLen, "size": writeLen, "numel": writeLen, "card": writeLen, "end": "the last element is v[len(v)]",
	"zeros": copies, "ones": copies, "fill": copies,
	"eye":  "write [[1 if i == j else 0 for j in 1..n] for i in 1..n]",
	"smax": "write max(x[i] for i in 1..n)", "smin": "write min(x[i] for i in 1..n)", "minimum": "write min(v)", "maximum": "write max(v)",
	"quicksum": "write sum(x[i] for i in 1..n)", "sum_product": "write dot(a, b)", "mean": "write sum(v)/len(v)",
	"mod": "for constants, write a - b*floor(a/b)", "round": "for a constant, write floor(c + 1/2)",
	"ifelse": "write a if n > 2 else b", "ifthen": "write a if n > 2 else b", "true": "write 1", "false": "write 0",
	"sdpvar": writeVar, "binvar": writeVar, "intvar": writeVar, "optimvar": writeVar,
	"model": writeBlocks, "concretemodel": writeBlocks, "bilevelmodel": writeBlocks, "optimize": writeBlocks,
	"read_csv": writeTable, "readtable": writeTable, "csvread": writeTable, "readmatrix": writeTable, "xlsread": writeTable,
}

// otherForms adds to the remedy for a wrong number of arguments to a built-in function.
var otherForms = map[string]string{
	"sum": ", or sum(c[i]*x[i] for i in 1..n)", "prod": ", or prod(x[i] for i in 1..n)",
	"norm": " for the Euclidean norm; the others are sum(abs(v)) and max(abs(v))",
}

// isGAMSRelation reports "a =l= b", which reads as a chain through an unknown l.
func (e *expander) isGAMSRelation(c *lang.Constraint) bool {
	if len(c.Comparisons) != 2 || c.Comparisons[0].Relation.Text != "==" || c.Comparisons[1].Relation.Text != "==" {
		return false
	}
	name, ok := c.Comparisons[0].Right.(*lang.Name)
	if !ok {
		return false
	}
	relation := map[string]string{"l": "<=", "g": ">=", "e": "=="}[strings.ToLower(name.Text)]
	if _, local := e.frame.locals[name.Text]; relation == "" || local || e.frame.unit.names[name.Text] != nil {
		return false
	}
	e.fail(c.Comparisons[0].Relation.Pos(), "="+name.Text+"= is not a relation", "write "+relation)
	return true
}

func (e *expander) unknownFunction(name *lang.Name) {
	if remedy, found := notPolynomial[strings.ToLower(name.Text)]; found {
		e.fail(name.Pos(), name.Text+" is not an algebraic function", remedy)
		return
	}
	if e.stopped {
		return
	}
	candidates := slices.Concat(e.visible(true), slices.Sorted(maps.Keys(builtins)), slices.Sorted(maps.Keys(e.libraryUnit().names)))
	e.fail(name.Pos(), "unknown function "+name.Text, suggest(name.Text, candidates, "define it with def"))
}

func (e *expander) unknownName(name *lang.Name) {
	if e.stopped {
		return
	}
	if parameter, found := builtins[name.Text]; found {
		e.uncalled(name, []string{parameter})
		return
	}
	if def := e.libraryUnit().names[name.Text]; def != nil {
		e.uncalled(name, parameterNames(def.def))
		return
	}
	remedy := e.respelling(name.Text)
	if remedy == "" {
		remedy = suggest(name.Text, e.visible(false), "declare it with var, const, param or let")
	}
	e.fail(name.Pos(), "unknown name "+name.Text, remedy)
}

func (e *expander) uncalled(name *lang.Name, parameters []string) {
	e.fail(name.Pos(), name.Text+" is a function, and needs its arguments", fmt.Sprintf("write %s(%s)", name.Text, strings.Join(parameters, ", ")))
}

// respelling recognises x1 for x[1], xy for x*y, and a label used as a value.
func (e *expander) respelling(name string) string {
	if len(name) > longestCompared {
		return ""
	}
	if e.labels[name] != nil {
		return "that is a label; its multiplier is dual(" + name + ")"
	}
	known := func(name string) bool {
		_, local := e.frame.locals[name]
		return local || e.frame.unit.names[name] != nil
	}
	plain := norm.NFKC.String(name) // subscripts become digits
	stem := strings.TrimRight(plain, "0123456789")
	if vector := strings.TrimSuffix(stem, "_"); stem != plain && known(vector) {
		if declared := e.frame.unit.names[vector]; declared == nil || declared.value.rank != scalarRank {
			return fmt.Sprintf("did you mean %s[%s]?", vector, plain[len(stem):])
		}
	}
	for i := range name {
		if known(name[:i]) && known(name[i:]) {
			return fmt.Sprintf("did you mean %s*%s?", name[:i], name[i:])
		}
	}
	return ""
}

// visible returns the names of the defs, or of the values, that are in scope.
func (e *expander) visible(defs bool) (names []string) {
	if !defs {
		names = slices.Sorted(maps.Keys(e.frame.locals))
	}
	for _, declared := range e.frame.unit.order {
		if (declared.kind == defKind) == defs {
			names = append(names, declared.name)
		}
	}
	return names
}

func suggest(name string, candidates []string, otherwise string) string {
	if remedy, found := otherwiseWritten[strings.ToLower(name)]; found {
		return remedy
	}
	if near := nearest(name, candidates); near != "" {
		return "did you mean " + near + "?"
	}
	return otherwise
}

// A hint is not worth a long search.
const longestCompared, mostCompared = 64, 5000

// nearest returns the candidate that name most likely misspells, or "".
func nearest(name string, candidates []string) (best string) {
	if len(name) > longestCompared {
		return ""
	}
	fold := func(s string) []rune { return []rune(strings.ToLower(norm.NFKC.String(s))) }
	typed := fold(name)
	least := (len(typed)+1)/3 + 1
	for _, candidate := range candidates[:min(len(candidates), mostCompared)] {
		if len(candidate) > longestCompared {
			continue
		}
		d := editDistance(typed, fold(candidate))
		if strings.TrimRight(candidate, "_0123456789") == name { // x[1] for x1
			d = 0
		}
		if d < least {
			best, least = candidate, d
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
