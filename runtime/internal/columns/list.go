package columns

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/simplex"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// isRecording reports whether new cells still get pieces of their own. A long search would be slowed by naming them all.
func (v *visit) isRecording() bool {
	const recorded = 1000
	return v.effort.nodes+v.spent.nodes < recorded
}

// addedName names a variable that the form adds to the statement's.
func addedName(s *statement.Statement, v int) string {
	return fmt.Sprintf("added[%d]", v+1-len(s.Variables))
}

// note records the solve just made, if the node is a piece of its own.
func (v *visit) note(n *node) {
	if !n.isPiece {
		return
	}
	value := math.NaN()
	switch v.Status {
	case simplex.Optimal:
		value = v.objective(v.Value())
	case simplex.Infeasible:
		value = math.Inf(1)
	case simplex.Unbounded:
		value = math.Inf(-1)
	default:
	}
	if v.engine.settings.Watch == nil {
		n.cell.Solved(0, value, nil)
		return
	}
	p := &program{problem: v.problem, columns: v.Variables(), rows: slices.Clone(v.Rows), hard: slices.Clone(v.Domain.Hard)}
	if v.best != nil {
		p.cutoff = new(v.engine.settings.Cutoff(v.best))
	}
	n.cell.Solved(0, value, p.list)
}

// program is the linear program as it stood at one solve.
type program struct {
	problem *form.Problem
	columns []int
	rows    []*form.Row
	hard    []float64 // a lower bound for each form.Side
	cutoff  *poly.Rat
}

func (p *program) list() *listing.Relaxation {
	written := map[string]string{}
	for _, c := range p.problem.Theory.Statement().Constraints {
		written[direction(c.Poly)] = c.Name
	}
	var rows []listing.Row
	for i, row := range p.rows {
		linear, name := linearForm(row), "cut"
		if i < len(p.problem.Rows) {
			name = cmp.Or(written[direction(linear)], "derived")
		}
		if row.Slack == exact.None {
			rows = append(rows, listing.Row{Name: name, Poly: linear, Equality: row.Equality})
		} else {
			rows = append(rows, p.ends(name, row.Slack, linear)...)
		}
	}
	for _, v := range p.columns {
		rows = append(rows, p.ends("range", v, poly.Var(v))...)
	}
	goal := p.problem.Goal
	variables := p.variables()
	r := listing.Program(p.problem.Objective.Substitute(map[int]poly.Poly{goal.Slack: linearForm(goal)}), rows, func(v int) listing.Variable { return variables[v] })
	r.Cutoff = p.cutoff
	return r
}

// ends returns the rows that hold a polynomial within a variable's bounds.
func (p *program) ends(name string, v int, value poly.Poly) (rows []listing.Row) {
	lo, hi := p.hard[form.Lower(v)], -p.hard[form.Upper(v)]
	lo, hi = min(lo, hi), max(lo, hi) // they may cross by rounding
	if !math.IsInf(lo, 0) {
		rows = append(rows, listing.Row{Name: name, Poly: value.Sub(poly.Const(number(lo))), Equality: lo == hi})
	}
	if !math.IsInf(hi, 0) && lo != hi {
		rows = append(rows, listing.Row{Name: name, Poly: poly.Const(number(hi)).Sub(value)})
	}
	return rows
}

// variables names the statement's variables, and those that the form adds.
func (p *program) variables() []listing.Variable {
	s := p.problem.Theory.Statement()
	all := make([]listing.Variable, len(p.hard)/2)
	for v := range all {
		if all[v].Name = addedName(s, v); v < len(s.Variables) {
			all[v].Name = s.Variables[v].Name
		}
	}
	for _, m := range p.problem.Multipliers {
		if m.Variable >= len(s.Variables) {
			all[m.Variable].Name = "mu_" + s.Constraints[m.Constraint].Name
		}
	}
	name := func(v int) string { return all[v].Name }
	for v, base := range p.problem.Bases {
		all[v].StandsFor = base.Format(name)
	}
	for _, w := range p.problem.Products {
		centre := poly.Const(w.Centre)
		all[w.Variable].StandsFor = poly.Var(w.Left).Sub(centre).Mul(poly.Var(w.Right).Sub(centre)).Format(name)
	}
	return all
}

func linearForm(row *form.Row) poly.Poly {
	terms := []poly.Term{{Coefficient: number(row.Constant)}}
	for _, e := range row.Entries {
		terms = append(terms, poly.Term{Coefficient: number(e.Value), Monomial: poly.Power(e.Column, 1)})
	}
	return poly.FromTerms(terms)
}

// direction is the same for two polynomials that differ by a factor and a constant.
func direction(p poly.Poly) string {
	if p = p.Sub(poly.Const(p.Constant())); p.IsZero() {
		return ""
	}
	return p.Scale(p.Terms()[0].Coefficient.Inv()).String()
}

// number returns a short fraction that rounds to v, or else v itself.
func number(v float64) poly.Rat {
	if short := listing.Short(v); short.Float() == v {
		return short
	}
	return poly.FromFloat(v)
}
