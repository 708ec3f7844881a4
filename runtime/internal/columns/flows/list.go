package flows

import (
	"fmt"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/listing"
)

// listed returns the relaxation as it stands, or nil if the search is not watched.
func (s *search) listed() listing.Lazy {
	if s.settings.Watch == nil {
		return nil
	}
	lp, names := s.relaxation.lp.Clone(), s.relaxation.names()
	return func() *listing.Relaxation {
		var rows []listing.Row
		within := func(name string, p poly.Poly, lo, hi float64) {
			if !math.IsInf(lo, 0) {
				rows = append(rows, listing.Row{Name: name, Poly: p.Sub(poly.Const(listing.Short(lo))), Equality: lo == hi})
			}
			if !math.IsInf(hi, 0) && lo != hi {
				rows = append(rows, listing.Row{Name: name, Poly: poly.Const(listing.Short(hi)).Sub(p)})
			}
		}
		for i := range lp.Rows() {
			entries, lo, hi := lp.Row(i)
			terms := make([]poly.Term, len(entries))
			for k, e := range entries {
				terms[k] = poly.Term{Coefficient: listing.Short(e.Value), Monomial: poly.Power(e.Column, 1)}
			}
			within(s.rowName(i), poly.FromTerms(terms), lo, hi)
		}
		objective := []poly.Term{{Coefficient: s.statement.Objective.Constant()}}
		for j, name := range names {
			if cost, lo, hi := lp.Column(j); name != "" {
				objective = append(objective, poly.Term{Coefficient: listing.Short(cost).Mul(s.weight), Monomial: poly.Power(j, 1)})
				within("range", poly.Var(j), lo, hi)
			}
		}
		return listing.Program(poly.FromTerms(objective), rows, func(j int) listing.Variable { return listing.Variable{Name: names[j]} })
	}
}

func (n *Network) rowName(i int) string {
	if i < len(n.rules) {
		return n.statement.Constraints[n.rules[i]].Name
	}
	if i -= len(n.rules); i < len(n.arcs) {
		return "no gain on " + n.statement.Variables[n.arcs[i].variable].Name
	}
	return "the most that a capacity is worth"
}

// names returns one for each column that is used.
func (r *relaxation) names() []string {
	names := make([]string, r.lp.Columns())
	for _, v := range r.decisions {
		names[v] = r.statement.Variables[v].Name
	}
	for node := 1; node < len(r.junctions); node++ {
		names[len(r.statement.Variables)+node-1] = fmt.Sprintf("potential[%d]", node)
	}
	for i, c := range r.capacities {
		name := r.statement.Constraints[c.constraint].Name
		if names[r.full[i]] = "price_" + name; r.cut[i] != exact.None {
			names[r.cut[i]] = "price_cut_" + name
		}
	}
	return names
}
