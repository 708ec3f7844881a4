package multiplier

import (
	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// fields is Gaussian elimination on the coefficients of a, the first part of a
// row of W, at rising degree. The remainder of a·∇g by g is linear in them. For
// constraint j it is d modulo g; for every other, it must vanish.
type fields struct {
	*system
	monomials  linear.Numbering
	remainders []map[poly.Monomial]exact.Vector // by each constraint
	unknowns   []unknown                        // by rising degree
	counts     []int                            // of the unknowns up to each degree
	rows       []elimination                    // for each constraint
}

// unknown is the coefficient of a monomial in one entry of a.
type unknown struct {
	entry    int
	monomial poly.Monomial
	// image holds, for each constraint, what it adds to the remainder.
	image []exact.Vector
}

type elimination struct {
	*exact.Echelon
	ranks []int // at each degree so far
}

// firstCondition is the index in an elimination from which coordinates must
// vanish. Those below it are d's, and each unknown is a tag.
const firstCondition = 1 << 24

func newFields(s *system) *fields {
	f := &fields{system: s, monomials: linear.Numbering{}}
	for range s.constraints {
		f.remainders = append(f.remainders, map[poly.Monomial]exact.Vector{})
		f.rows = append(f.rows, elimination{Echelon: exact.NewEchelon(s.meter)})
	}
	return f
}

// remainder returns the coefficients of p's remainder by constraint l.
func (f *fields) remainder(l int, p poly.Poly) exact.Vector {
	return linear.Combine(f.meter, p, func(m poly.Monomial) exact.Vector { return f.monomialRemainder(l, m) })
}

func (f *fields) monomialRemainder(l int, m poly.Monomial) exact.Vector {
	remainder, known := f.remainders[l][m]
	if known {
		return remainder
	}
	g := f.constraints[l]
	lead := g.Terms()[0]
	if quotient, divides := m.Quo(lead.Monomial); !divides {
		remainder = exact.Unit(f.monomials.Of(m))
	} else if f.meter.Spend(2 * len(g.Terms())) {
		multiple := g.MulTerm(poly.Term{Coefficient: lead.Coefficient.Inv().Neg(), Monomial: quotient})
		remainder = f.remainder(l, multiple.Add(algebra.Monomial(m)))
	}
	f.remainders[l][m] = remainder
	return remainder
}

// unknownsOf returns the range of the unknowns of the given degree, which is at most one more than any before.
func (f *fields) unknownsOf(degree int) (first, end int) {
	if degree == len(f.counts) {
		for _, m := range algebra.Monomials(f.meter, f.scope, degree) {
			for i := range f.objective {
				if !f.meter.Spend(len(f.constraints)) {
					break
				}
				u := unknown{i, m, make([]exact.Vector, len(f.constraints))}
				for l, gradient := range f.gradients {
					u.image[l] = f.remainder(l, f.meter.Mul(gradient[i], algebra.Monomial(m)))
				}
				f.unknowns = append(f.unknowns, u)
			}
		}
		f.counts = append(f.counts, len(f.unknowns))
	}
	if degree > 0 {
		first = f.counts[degree-1]
	}
	return first, f.counts[degree]
}

// rank eliminates for constraint j up to the degree, and returns the rank there.
func (f *fields) rank(j, degree int) int {
	e := &f.rows[j]
	for len(e.ranks) <= degree {
		first, end := f.unknownsOf(len(e.ranks))
		for u := first; u < end && !f.meter.Spent(); u++ {
			column := exact.Unit(exact.Tag(u))
			for l, remainder := range f.unknowns[u].image {
				for _, c := range remainder {
					if l != j {
						c.Column = firstCondition + c.Column*len(f.constraints) + l
					}
					column = append(column, c)
				}
			}
			f.meter.Spend(len(column))
			e.Insert(exact.Sum(column))
		}
		e.ranks = append(e.ranks, e.Rank())
	}
	return e.ranks[degree]
}

// basis returns fields of at most the degree whose denominators span all that constraint j has there.
func (f *fields) basis(j, degree int) (tags []exact.Vector) {
	rank := f.rank(j, degree)
	for _, row := range f.rows[j].Rows()[:rank] {
		if row[len(row)-1].Column < firstCondition {
			combination, _ := row.Split()
			tags = append(tags, combination)
		}
	}
	return tags
}

// residue returns a linear map that vanishes exactly on the denominators that constraint j has at the degree.
func (f *fields) residue(j, degree int) func(poly.Poly) exact.Vector {
	rank := f.rank(j, degree)
	known := map[poly.Monomial]exact.Vector{}
	return func(d poly.Poly) exact.Vector {
		return linear.Combine(f.meter, d, func(m poly.Monomial) exact.Vector {
			residue, found := known[m]
			if !found {
				_, residue = f.rows[j].ReduceWithin(f.monomialRemainder(j, m), rank).Split()
				known[m] = residue
			}
			return residue
		})
	}
}

// solve returns the field of least degree, within the given one, that gives constraint j the denominator d.
func (f *fields) solve(j, degree int, d poly.Poly) (field []poly.Poly, found bool) {
	rank := f.rank(j, degree)
	tags, residue := f.rows[j].ReduceWithin(f.remainder(j, d.Neg()), rank).Split()
	if len(residue) > 0 || f.meter.Spent() {
		return nil, false
	}
	return f.field(tags), true
}

func (f *fields) field(tags exact.Vector) []poly.Poly {
	terms := make([][]poly.Term, len(f.objective))
	for _, tag := range tags {
		u := f.unknowns[exact.Tag(tag.Column)]
		terms[u.entry] = append(terms[u.entry], poly.Term{Coefficient: tag.Value, Monomial: u.monomial})
	}
	field := make([]poly.Poly, len(terms))
	for i := range terms {
		field[i] = poly.FromTerms(terms[i])
	}
	return field
}

// isTrivial reports whether constraint j divides d. The row then needs no field,
// and only restates complementarity.
func (f *fields) isTrivial(j int, d poly.Poly) bool { return len(f.remainder(j, d)) == 0 }
