package expand

import (
	"fmt"
	"maps"
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// lowerLabel returns the label of a lower constraint, or nil after an error.
func (e *expander) lowerLabel(name *lang.Name) *label {
	l := e.labels[name.Text]
	switch {
	case l == nil:
		remedy := "label a constraint of the lower block: " + name.Text + ": ..."
		if near := nearest(name.Text, slices.Sorted(maps.Keys(e.labels))); near != "" {
			remedy = "did you mean " + near + "?"
		}
		e.fail(name.Pos(), "no constraint has the label "+name.Text, remedy)
	case l.level == &e.upper:
		e.fail(name.Pos(), name.Text+" labels a constraint of the upper block", "only the follower's constraints have multipliers",
			site{e.main, l.constraint.Pos()}.note("the label is here"))
	default:
		return l
	}
	return nil
}

func (e *expander) dual(call *lang.Call) value {
	name, ok := call.Arguments[0].(*lang.Name)
	if !ok {
		return e.fail(call.Arguments[0].Pos(), "dual takes the label of a lower constraint", "write dual(need), or dual(need)[i] for one of several")
	}
	if e.current != &e.upper {
		var notes []lang.Note
		if let := e.frame.root().owner; let != nil && let.level == &e.upper {
			notes = append(notes, let.firstUse.note("%s is used here", let.name))
		}
		return e.fail(call.Pos(), "dual can be used only in the upper block", "keep it, and any let that holds it, there: the follower's problem cannot depend on its own multipliers", notes...)
	}
	l := e.lowerLabel(name)
	if l == nil || !l.expanded {
		return value{}
	}
	if l.level.integers {
		return e.fail(call.Pos(), "a follower with integer variables has no multipliers", "remove dual, or make that follower's variables continuous")
	}
	if !l.duals.valid() {
		var shape []int
		if l.vector {
			shape = []int{l.n}
		}
		first := len(e.model.Variables)
		l.duals = e.newVariables(call.Pos(), bytecode.Variable{Name: "dual(" + name.Text + ")", Role: bytecode.Dual}, shape...)
		for i := range e.model.Variables[first:] {
			e.model.Variables[first+i].Prices = l.first + i
		}
	}
	return l.duals
}

// checkSuppliedRows admits the multiplier rows that satisfy W·G = diag(d), where
// column j of G is the gradient of g_j in y, above g_j in row j of a diagonal.
func (e *expander) checkSuppliedRows() {
	complete := e.failures == 0 // otherwise G may lack a column
	var body []lang.Statement
	for _, l := range e.followers {
		body = append(body, l.body...)
	}
	for _, s := range body {
		m, ok := s.(*lang.Multiplier)
		if !ok {
			continue
		}
		l, rows := e.lowerLabel(m.Label), e.eval(m.Row)
		switch {
		case l == nil:
		case len(e.followers) > 1 || l.level.integers || l.level.lifts || rows.valid() && e.hasTerm(rows):
			e.fail(m.Pos(), "a multiplier row needs one follower, with continuous variables and polynomials only", "remove the row, and let the compiler derive what it needs")
		case l.row != nil:
			e.fail(m.Pos(), "a second multiplier row for "+m.Label.Text, "remove one", e.noteAt(l.row.Pos(), "the first is here"))
		case rows.valid() && complete:
			l.row = m
			e.supply(l, rows)
		}
	}
}

func (e *expander) supply(l *label, rows value) {
	followers, constraints := l.level.player.Variables, len(e.model.Lower.Constraints)
	want := []int{l.n, len(followers) + constraints}
	if rows.rank == vectorRank && l.n == 1 {
		rows = list([]value{rows})
	}
	if !slices.Equal(rows.shape(), want) {
		e.failRowShape(l, rows, len(followers), constraints)
		return
	}
	for i, row := range rows.items {
		supplied := bytecode.SuppliedRow{Constraint: l.first + i, Entries: slices.Collect(row.scalars()), Position: e.position(site{e.main, l.row.Pos()})}
		if e.checkRow(l.row, supplied, followers) {
			e.model.Supplied = append(e.model.Supplied, supplied)
		}
	}
}

func (e *expander) failRowShape(l *label, rows value, followers, constraints int) {
	want := fmt.Sprintf("a vector of %d", followers+constraints)
	if l.n != 1 {
		want = fmt.Sprintf("a %d×%d matrix, with a row for each of its constraints", l.n, followers+constraints)
	} else if len(rows.items) == 1 {
		rows = rows.items[0]
	}
	e.fail(l.row.Row.Pos(), fmt.Sprintf("the multiplier of %s must be %s, not %s", l.row.Label.Text, want, rows),
		fmt.Sprintf("a row has one entry for each lower variable (%d), then one for each lower constraint, bounds included (%d)", followers, constraints))
}

func (e *expander) checkRow(m *lang.Multiplier, row bytecode.SuppliedRow, followers []int) bool {
	pos := m.Row.Pos()
	for _, entry := range row.Entries {
		if size, _ := measure(entry); !e.hold(pos, &e.inModel, size) || !e.checkRange(pos, entry) {
			return false
		}
	}
	for j, c := range e.model.Lower.Constraints {
		product := e.column(pos, row.Entries, followers, j)
		if !product.valid() {
			return false
		}
		if product.poly.IsZero() != (j == row.Constraint) {
			continue
		}
		fault := fmt.Sprintf("it gives %.120s there, not 0", product.poly.Format(e.variableName))
		if j == row.Constraint {
			fault = "it gives 0 there, which cannot be its denominator d"
		}
		e.fail(pos, fmt.Sprintf("the multiplier row of %s fails W·G = diag(d) in column %d: %s", m.Label.Text, j+1, fault),
			"correct the row, or remove it and let the compiler derive one",
			site{e.main, e.origins[bytecode.Follower][j]}.note("column %d is the constraint g = %.120s", j+1, c.Poly.Format(e.variableName)))
		return false
	}
	return true
}

// column returns row·G in column j.
func (e *expander) column(pos lang.Pos, row []poly.Poly, followers []int, j int) value {
	g, sum := e.model.Lower.Constraints[j].Poly, adder{e: e, pos: pos}
	add := func(w, entry poly.Poly) bool {
		product := e.multiply(pos, w, entry)
		return product.valid() && sum.add(product.poly) && e.spend(pos, len(g.Terms()))
	}
	for _, v := range g.Variables() {
		if i, isFollower := slices.BinarySearch(followers, v); isFollower && !row[i].IsZero() && !add(row[i], g.Derivative(v)) {
			return value{}
		}
	}
	if !add(row[len(followers)+j], g) {
		return value{}
	}
	return sum.total()
}
