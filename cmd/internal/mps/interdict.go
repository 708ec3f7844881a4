package mps

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// interdict enlarges a problem that holds only the follower, in the order that
// the auxiliary file's indices assume. The columns are a binary x for each y,
// then y. The rows are the budget, those of the file, then y + u·x ≤ u for each y.
func (p *problem) interdict(a *auxiliary) error {
	n := len(p.columns)
	switch {
	case len(a.interdictionCosts) != n:
		return a.errorAt(lastLine(a.interdictionCosts), "there are %d costs of interdiction (IC) for the MPS file's %d columns", len(a.interdictionCosts), n)
	case a.budget == nil:
		return a.errorAt(lastLine(a.interdictionCosts), "there are costs of interdiction (IC) and no budget (IB)")
	}
	funds, err := a.number(*a.budget)
	if err != nil {
		return err
	}
	columnNames, rowNames := newNames(p.columnNames()), newNames(p.rowNames())
	budget := row{name: rowNames.fresh("budget"), interval: interval{hi: &funds}}
	var switches []column
	var links []row
	for j, y := range p.columns {
		cost, err := a.number(a.interdictionCosts[j])
		if err != nil {
			return err
		}
		if y.hi == nil {
			return a.errorAt(a.interdictionCosts[j].line, "the column %.40q cannot be interdicted, as it has no upper bound", y.name)
		}
		budget.terms = append(budget.terms, term{j, cost})
		switches = append(switches, column{name: columnNames.fresh("block_" + y.name), interval: interval{new(poly.Rat), new(poly.Int(1))}, integer: true})
		// These rows have no name that a file could list.
		links = append(links, row{rowNames.fresh("blocked_" + y.name), []term{{n + j, poly.Int(1)}, {j, *y.hi}}, interval{hi: y.hi}, a.byName})
	}
	for _, r := range p.rows {
		for k := range r.terms {
			r.terms[k].column += n
		}
	}
	// The leader works against the file's objective.
	for k, t := range p.objective.terms {
		p.objective.terms[k] = term{t.column + n, t.coefficient.Neg()}
	}
	p.objective.constant = p.objective.constant.Neg()
	p.columns, p.rows = append(switches, p.columns...), slices.Concat([]row{budget}, p.rows, links)
	return nil
}
