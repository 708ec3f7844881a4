package form

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// duality holds the quadratic equalities that the optimality conditions imply: each variable
// times its stationarity, and each multiplier times its constraint. A group's add up to strong
// duality. Other sums of them turn price × quantity into linear terms.
type duality struct {
	kkt
	statement *statement.Statement
	// ofVariable and ofConstraint are the two kinds, and all has both in order.
	ofVariable, ofConstraint map[int]*identity
	all                      []*identity
	holders                  map[poly.Monomial][]*identity
	// used has the sums that have simplified something.
	used []*infer.Fact
}

// identity is an equality, times a variable unless that is exact.None.
type identity struct {
	fact   *infer.Fact
	factor int
	poly   poly.Poly
}

func (i *identity) times(weight poly.Rat) infer.Term {
	if i.factor == exact.None {
		return infer.Scaled(weight, i.fact)
	}
	return infer.Multiple(poly.Var(i.factor).Scale(weight), i.fact)
}

func newDuality(k kkt, s *statement.Statement) *duality {
	d := &duality{kkt: k, statement: s, ofVariable: map[int]*identity{}, ofConstraint: map[int]*identity{}}
	for v := range s.Variables {
		if f := k.stationarity[v]; f != nil {
			d.ofVariable[v] = &identity{fact: f, factor: v}
			d.all = append(d.all, d.ofVariable[v])
		}
	}
	for _, m := range k.multipliers {
		i := &identity{fact: m.Product, factor: exact.None}
		if m.Product == nil {
			i.fact, i.factor = k.theory.Constraint(m.Constraint), m.Variable
		}
		d.ofConstraint[m.Constraint], d.all = i, append(d.all, i)
	}
	return d
}

func (d *duality) index() {
	if d.holders != nil {
		return
	}
	d.holders = map[poly.Monomial][]*identity{}
	for _, i := range d.all {
		if i.poly = i.fact.Poly(); i.factor != exact.None {
			i.poly = i.poly.Mul(poly.Var(i.factor))
		}
		for _, t := range i.poly.Terms() {
			if t.Monomial.Degree() > 1 {
				d.holders[t.Monomial] = append(d.holders[t.Monomial], i)
			}
		}
	}
}

// linearise returns multiples of equalities that, added to p, remove what products they can.
// They may leave a convex or concave quadratic in the followers' variables.
func (d *duality) linearise(p poly.Poly) (terms []infer.Term) {
	if len(d.all) == 0 {
		return nil
	}
	seen := map[poly.Monomial]bool{}
	for _, block := range quadraticBlocks(p) {
		if _, isDefinite := definiteSquares(block); isDefinite {
			continue
		}
		d.index()
		for _, t := range block.Terms() {
			if !seen[t.Monomial] && d.isAwkward(t.Monomial) && d.holders[t.Monomial] != nil {
				for _, sum := range d.eliminate(p, t.Monomial, seen) {
					terms, d.used = append(terms, infer.Product(sum)), append(d.used, sum)
				}
			}
		}
	}
	return terms
}

// isAwkward reports whether a monomial is a product of variables that are not all the followers' own.
func (d *duality) isAwkward(m poly.Monomial) bool {
	return m.Degree() > 1 && exact.Mentions(m, func(v int) bool {
		return v >= len(d.statement.Variables) || d.statement.Variables[v].Owner == statement.Leader
	})
}

// eliminate returns independent sums of identities that cancel an awkward monomial of p and all that are tied to it.
func (d *duality) eliminate(p poly.Poly, start poly.Monomial, seen map[poly.Monomial]bool) []*infer.Fact {
	monomials, column := []poly.Monomial{start}, map[*identity]int{}
	var members []*identity
	var rows [][]exact.Entry
	var targets []poly.Rat
	seen[start] = true
	for next := 0; next < len(monomials); next++ {
		m := monomials[next]
		var row []exact.Entry
		for _, i := range d.holders[m] {
			if _, known := column[i]; !known {
				column[i], members = len(members), append(members, i)
				for _, t := range i.poly.Terms() {
					if d.isAwkward(t.Monomial) && !seen[t.Monomial] {
						seen[t.Monomial], monomials = true, append(monomials, t.Monomial)
					}
				}
			}
			row = append(row, exact.Entry{Column: column[i], Value: i.poly.Coefficient(m)})
		}
		rows, targets = append(rows, row), append(targets, p.Coefficient(m).Neg())
	}
	weights, consistent := exact.Solve(rows, targets, make([]poly.Rat, len(members)))
	if !consistent {
		return nil
	}
	return d.independentSums(members, weights, rows)
}

// independentSums adds up the weighted identities, in sets that share no row.
func (d *duality) independentSums(members []*identity, weights []poly.Rat, rows [][]exact.Entry) (sums []*infer.Fact) {
	joined := exact.NewSets(len(members))
	for _, row := range rows {
		member := exact.None
		for _, e := range row {
			if weights[e.Column].Sign() != 0 {
				member = joined.Join(member, e.Column)
			}
		}
	}
	terms := make([][]infer.Term, len(members))
	for k, i := range members {
		if weights[k].Sign() != 0 {
			terms[joined.Root(k)] = append(terms[joined.Root(k)], i.times(weights[k]))
		}
	}
	for _, set := range terms {
		if len(set) > 0 {
			sums = append(sums, d.theory.Sum(set...))
		}
	}
	return sums
}

// gap returns a group's primal objective less its dual one, which is zero.
func (d *duality) gap(variables, constraints []int) *infer.Fact {
	var terms []infer.Term
	for _, v := range variables {
		if i := d.ofVariable[v]; i != nil {
			terms = append(terms, i.times(poly.Int(1)))
		}
	}
	for _, j := range constraints {
		if i := d.ofConstraint[j]; i != nil {
			terms = append(terms, i.times(poly.Int(1)))
		}
	}
	return d.theory.Sum(terms...)
}

// addIdentities adds strong duality where it needs few new products, and the sums that linearise has used.
func (b *builder) addIdentities(d *duality) {
	b.growBox()
	added := map[string]bool{}
	add := func(f *infer.Fact) {
		_, unit := f.Poly().Primitive()
		if key := unit.String(); f.Poly().Degree() > 0 && f.Poly().Degree() <= 2 && !added[key] {
			if linear := tidy(b.linear(f)); linear.Poly().Degree() > 0 {
				added[key], b.Identities = true, append(b.Identities, RowOf(linear))
			}
		}
	}
	for _, g := range d.groups {
		if b.isWorthARow(g.Variables, g.Constraints) {
			add(derive.Side(-1, d.gap(g.Variables, g.Constraints)))
		}
	}
	for _, sum := range d.used {
		add(sum)
	}
}

// isWorthARow reports whether a group's duality gap has few products of the leader's variables, and those have ranges.
func (b *builder) isWorthARow(variables, constraints []int) bool {
	s, products, isRanged := b.statement, 0, true
	isOwn := func(v int) bool { _, found := slices.BinarySearch(variables, v); return found }
	count := func(p poly.Poly) {
		for _, v := range p.Variables() {
			if v < len(s.Variables) && !isOwn(v) && !b.isMultiplier[v] {
				products, isRanged = products+1, isRanged && b.Box[v].Lo != nil && b.Box[v].Hi != nil
			}
		}
	}
	for _, v := range variables {
		if f := b.stationarity[v]; f != nil {
			count(f.Poly())
		}
	}
	for _, j := range constraints {
		count(s.Constraints[j].Poly)
	}
	return isRanged && products <= len(variables)+1
}
