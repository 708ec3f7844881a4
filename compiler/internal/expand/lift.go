package expand

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// A term gets a variable in the home whose choice its value depends on: in the
// follower or the for-all where it stands, if it has one of their variables, and
// else with the leader. Where every use in that home gains as the variable moves
// from its slack side to the term's value, convex inequalities are enough: any
// point can be moved there at no loss. Every other use needs the exact rows.

// home is a level or a for-all, as the owner of lifted variables.
type home struct {
	role      bytecode.Role
	variables *[]int                 // its own, in rising order
	rows      *[]bytecode.Constraint // where the rows of its terms go
	level     *level                 // nil for a for-all
	lifts     map[int]*lifted        // by term
	renamed   map[int]int            // for a copy of a for-all, from the original's variables to its own
}

// lifted is a term in a home.
type lifted struct {
	home     *home
	exact    bool
	rows     []row
	variable int
}

type lifter struct {
	*expander
	leader      *home
	owner       map[int]*home   // of each follower's variable
	byTerm      [][]*lifted     // by term less firstTerm; the leader's comes last
	nonnegative map[int]bool    // variables with such a bound in their own level
	names       map[string]int  // how many variables have each
	uses        []polynomialUse // all that may hold a term
}

type polynomialUse struct {
	home *home
	poly *poly.Poly
}

// lift replaces the terms that the model uses by variables and rows.
func (e *expander) lift() {
	l := lifter{expander: e, owner: map[int]*home{}, byTerm: make([][]*lifted, len(e.all)), nonnegative: map[int]bool{}, names: map[string]int{}}
	if len(e.all) > 0 {
		l.noteUses()
		// A term's arguments hold only earlier terms, so this order meets all uses of each before it.
		for i := len(e.all) - 1; i >= 0 && !e.stopped; i-- {
			l.derive(firstTerm + i)
		}
		for i := 0; i < len(e.all) && e.failures == 0; i++ {
			l.place(firstTerm + i)
		}
		for i := 0; i < len(l.uses) && e.failures == 0; i++ {
			*l.uses[i].poly = l.replace(l.uses[i].home, *l.uses[i].poly)
		}
		l.appendRows()
	}
	for _, f := range e.forAlls {
		e.model.ForAll = append(e.model.ForAll, f.ForAll)
	}
}

// derive works out the rows of term v in each home that needs it, and so notes the uses of the terms inside it.
func (l *lifter) derive(v int) {
	t, all := l.termOf(v), &l.byTerm[v-firstTerm]
	if leaders := l.leader.lifts[v]; leaders != nil {
		// A follower's exact variable has the term's value at every point that the leader sees.
		if i := slices.IndexFunc(*all, func(x *lifted) bool { return x.exact && x.home.role == bytecode.Follower }); i >= 0 {
			l.leader.lifts[v] = (*all)[i]
		} else {
			*all = append(*all, leaders)
		}
	}
	for _, x := range *all {
		l.enter(&frame{unit: t.site.unit}, t.site.pos, func() {
			x.rows = l.rowsOf(t, poly.Var(v), x.exact)
			if x.exact && x.home.role == bytecode.Follower && (t.kind == maxTerm || t.kind == minTerm) && x.rows[2].Poly.Degree() == 2 {
				// Each inequality is parallel to the equality on one side, and every reply would be a Fritz John point.
				x.rows = []row{{Poly: x.rows[0].Poly.Add(x.rows[1].Poly)}, x.rows[2]}
			}
			for i := range x.rows {
				r := &x.rows[i]
				if r.Position = l.position(t.site); !l.keep(t.site.pos, r.Poly, noVariable) {
					return
				}
				if x.exact {
					l.use(x.home, &r.Poly, 0)
				} else {
					l.useRow(x.home, r)
				}
			}
		})
	}
}

// place gives term v its variables. They have distinct names, for the sake of listings and exported files.
func (l *lifter) place(v int) {
	t := l.termOf(v)
	for _, x := range l.byTerm[v-firstTerm] {
		name := t.operand()
		if l.names[name]++; l.names[name] > 1 {
			name = fmt.Sprintf("%s~%d", name, l.names[name])
		}
		x.variable = len(l.model.Variables)
		l.enter(&frame{unit: t.site.unit}, t.site.pos, func() {
			l.newVariables(t.site.pos, bytecode.Variable{Name: name, Role: x.home.role, Lifted: true})
		})
		*x.home.variables = append(*x.home.variables, x.variable)
	}
}

// replace puts variables for the terms of p, which stands in h.
func (l *lifter) replace(h *home, p poly.Poly) poly.Poly {
	images := map[int]poly.Poly{}
	for _, v := range p.Variables() {
		if t := l.termOf(v); t != nil {
			images[v] = poly.Var(l.homeOf(t, h).lifts[v].variable)
		} else if own, renamed := h.renamed[v]; renamed {
			images[v] = poly.Var(own)
		}
	}
	if len(images) == 0 {
		return p
	}
	return p.Substitute(images)
}

// appendRows puts the rows after the author's constraints, whose numbers therefore stay.
func (l *lifter) appendRows() {
	for i, all := range l.byTerm {
		t := l.all[i]
		l.enter(&frame{unit: t.site.unit}, t.site.pos, func() {
			for _, x := range all {
				for _, r := range x.rows {
					if level := x.home.level; level != nil {
						level.lifts, level.player.Constraints = true, append(level.player.Constraints, len(*x.home.rows))
					}
					l.add(t.site.pos, x.home.rows, r)
				}
			}
		})
	}
}
