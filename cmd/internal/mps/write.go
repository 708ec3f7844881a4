package mps

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Heading opens every model that this package writes.
const Heading = "# Imported from "

// lineWidth is where a long sum goes on to the next line.
const lineWidth = 100

type writer struct {
	bytes.Buffer
	*problem
	variables, labels []string
}

func (p *problem) source(instance File, auxiliary *File) []byte {
	w := &writer{problem: p, variables: identifiers(p.columnNames(), "x"), labels: identifiers(p.rowNames(), "row")}
	w.WriteString(Heading + plain(filepath.Base(instance.Name)))
	if auxiliary != nil {
		w.WriteString(" and " + plain(filepath.Base(auxiliary.Name)))
	}
	w.WriteString(".\n")
	if p.title != "" {
		w.WriteString("# " + plain(p.title) + "\n")
	}
	w.level("upper", p.objective, false)
	if slices.ContainsFunc(p.columns, func(c column) bool { return c.follower }) {
		w.WriteByte('\n')
		w.level("lower", p.reply, true)
	}
	return w.Bytes()
}

// plain keeps a user's text within its comment.
func plain(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

func (w *writer) level(block string, goal objective, follower bool) {
	w.WriteString(block + " {\n")
	var rules []string
	for j, c := range w.columns {
		if c.follower == follower {
			rules = append(rules, w.variable(w.variables[j], c)...)
		}
	}
	if goal.maximize {
		w.sum("  maximize ", goal.terms, goal.constant, "    ")
	} else {
		w.sum("  minimize ", goal.terms, goal.constant, "    ")
	}
	w.WriteByte('\n')
	mine := func(r row) bool { return r.follower == follower && r.interval != interval{} }
	if len(rules) > 0 || slices.ContainsFunc(w.rows, mine) {
		w.WriteString("  subject to\n")
	}
	for i, r := range w.rows {
		if mine(r) {
			w.constraint(w.labels[i], r)
		}
	}
	for _, rule := range rules {
		w.WriteString("    " + rule + "\n")
	}
	w.WriteString("}\n")
}

// variable declares a column, and returns the constraints that its declaration cannot hold.
func (w *writer) variable(name string, c column) (rules []string) {
	if c.orZero {
		if c.lo != nil && c.lo.Sign() > 0 {
			rules, c.lo = []string{fmt.Sprintf("%s*(%[1]s - %s) >= 0", name, decimal(*c.lo))}, new(poly.Rat)
		}
		if c.hi != nil && c.hi.Sign() < 0 {
			rules, c.hi = append(rules, fmt.Sprintf("%s*(%[1]s + %s) >= 0", name, decimal(c.hi.Neg()))), new(poly.Rat)
		}
	}
	if c.lo != nil && c.hi != nil && c.lo.Cmp(*c.hi) > 0 { // infeasible, where a declaration would be an error
		rules, c.hi = append(rules, name+" <= "+decimal(*c.hi)), nil
	}
	w.WriteString("  var " + name + domain(c))
	w.endLine(name, c.name)
	return rules
}

func domain(c column) string {
	kind := ""
	if c.integer {
		kind = " integer"
	}
	switch {
	case c.lo == nil && c.hi == nil:
		return kind
	case c.hi == nil:
		return kind + " >= " + decimal(*c.lo)
	case c.lo == nil:
		return kind + " <= " + decimal(*c.hi)
	case c.integer && c.lo.Sign() == 0 && c.hi.Equal(poly.Int(1)):
		return " binary"
	}
	return kind + " in [" + decimal(*c.lo) + ", " + decimal(*c.hi) + "]"
}

func (w *writer) constraint(label string, r row) {
	opening := "    " + label + ": "
	var closing string
	switch {
	case r.lo == nil:
		closing = " <= " + decimal(*r.hi)
	case r.hi == nil:
		closing = " >= " + decimal(*r.lo)
	case r.lo.Equal(*r.hi):
		closing = " == " + decimal(*r.lo)
	default:
		opening, closing = opening+decimal(*r.lo)+" <= ", " <= "+decimal(*r.hi)
	}
	w.sum(opening, r.terms, poly.Rat{}, "      ")
	w.WriteString(closing)
	w.endLine(label, r.name)
}

// endLine notes the file's own name for something that was renamed.
func (w *writer) endLine(name, original string) {
	if name != original {
		w.WriteString("  # " + plain(original))
	}
	w.WriteByte('\n')
}

func (w *writer) sum(opening string, terms []term, constant poly.Rat, indent string) {
	lineStart, empty := w.Len(), true
	w.WriteString(opening)
	add := func(coefficient poly.Rat, text string) {
		switch {
		case !empty && coefficient.Sign() < 0:
			w.WriteString(" -")
		case !empty:
			w.WriteString(" +")
		case coefficient.Sign() < 0:
			w.WriteByte('-')
		}
		if !empty && w.Len()-lineStart+len(text) >= lineWidth {
			lineStart = w.Len()
			w.WriteString("\n" + indent)
		} else if !empty {
			w.WriteByte(' ')
		}
		w.WriteString(text)
		empty = false
	}
	for _, t := range terms {
		if size := t.coefficient.Abs(); size.Equal(poly.Int(1)) {
			add(t.coefficient, w.variables[t.column])
		} else if size.Sign() != 0 {
			add(t.coefficient, decimal(size)+"*"+w.variables[t.column])
		}
	}
	if empty || constant.Sign() != 0 {
		add(constant, decimal(constant.Abs()))
	}
}
