package system

import (
	"hash/maphash"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Rows beyond these sizes rarely factor, and cost much to try.
const maxFactoredTerms, maxFactoredBits = 120, 160

type factorisation struct {
	of      poly.Poly
	unit    poly.Rat
	factors []poly.Factor
}

func (rd *Reducer) factor(p poly.Poly) factorisation {
	long := func(t poly.Term) bool { return t.Coefficient.BitLen() > maxFactoredBits }
	if p.Degree() < 2 || len(p.Terms()) > maxFactoredTerms || slices.ContainsFunc(p.Terms(), long) {
		return factorisation{p, poly.Int(1), []poly.Factor{{Base: p, Power: 1}}}
	}
	key := fingerprint(p)
	if known, ok := rd.factored.Load(key); ok {
		if f, ok := known.(factorisation); ok && f.of.Equal(p) {
			return f
		}
	}
	f := factorisation{of: p}
	f.unit, f.factors = p.Factors()
	rd.factored.Store(key, f)
	return f
}

var fingerprintSeed = maphash.MakeSeed()

func fingerprint(p poly.Poly) uint64 {
	var hash maphash.Hash
	hash.SetSeed(fingerprintSeed)
	for _, t := range p.Terms() {
		maphash.WriteComparable(&hash, t.Monomial)
		maphash.WriteComparable(&hash, t.Coefficient.Float())
	}
	return hash.Sum64()
}

// removeFactors takes out of each row its repeated factors, and those with no
// zero in the piece. A relaxation resolves h³ = 0 only to the cube root of its
// accuracy, so this is what makes flat followers solvable.
func (rd *Reducer) removeFactors(r *Reduced, box interval.Box) (changed bool) {
	for i, row := range r.Rows {
		if quotient, divides := r.overPositiveRow(row); divides {
			r.Rows[i].Poly, changed = quotient, true
			continue
		}
		f := rd.factor(row.Poly)
		if len(f.factors) == 1 && f.factors[0].Power == 1 {
			continue
		}
		simpler, squares := poly.Const(poly.Int(int64(f.unit.Sign()))), poly.Const(poly.Int(1))
		for _, factor := range f.factors {
			sign := r.signOf(factor.Base, box)
			switch odd := factor.Power%2 == 1; {
			case sign != 0 && odd:
				simpler = simpler.Scale(poly.Int(int64(sign)))
			case sign != 0:
			case (!odd || row.Relation == Zero) && row.Relation != Positive && rd.dividesPositiveRow(r, factor.Base):
			case odd || row.Relation == Zero:
				simpler = simpler.Mul(factor.Base)
			default:
				squares = squares.Mul(factor.Base)
			}
		}
		switch negative := simpler.Degree() == 0 && simpler.Constant().Sign() < 0; {
		case negative && row.Relation == Nonnegative:
			row.Relation, simpler = Zero, squares // -h² ≥ 0
		case negative && row.Relation == Positive: // -h² > 0 is as false as -1 > 0
		case row.Relation == Positive && simpler.Degree() > 0 && squares.Degree() > 0:
			// The closure of p·h² > 0 would say nothing of p where h vanishes.
			r.Rows = append(r.Rows, Row{Name: row.Name, Poly: squares.Mul(squares), Relation: Positive, Use: row.Use})
		default:
			simpler = simpler.Mul(squares).Mul(squares)
		}
		if row.Relation == Zero && r.followsFromAnother(i, simpler) {
			simpler = poly.Poly{}
		}
		if simpler.Degree() < row.Poly.Degree() {
			r.Rows[i].Poly, r.Rows[i].Relation, changed = simpler, row.Relation, true
		}
	}
	return changed
}

// dividesPositiveRow reports whether a primitive polynomial is a factor of a strict row, and so has no zero in the piece.
func (rd *Reducer) dividesPositiveRow(r *Reduced, base poly.Poly) bool {
	return slices.ContainsFunc(r.Rows, func(row Row) bool {
		return row.Relation == Positive && slices.ContainsFunc(rd.factor(row.Poly).factors, func(f poly.Factor) bool { return f.Base.Equal(base) })
	})
}

// overPositiveRow divides a row in one variable by a strict one, a factor that factoring does not look for.
func (r *Reduced) overPositiveRow(row Row) (poly.Poly, bool) {
	if row.Poly.Degree() < 2 || len(row.Poly.Variables()) > 1 {
		return row.Poly, false
	}
	for _, other := range r.Rows {
		if degree := other.Poly.Degree(); other.Relation == Positive && degree > 0 && degree < row.Poly.Degree() {
			if quotient, remainder := row.Poly.Divide(other.Poly); remainder.IsZero() {
				return quotient, true
			}
		}
	}
	return row.Poly, false
}

// divideBySlopes divides each inequality that is a multiple of a positive slope, modulo
// an equality. Undivided, its closure would say nothing where the slope vanishes.
func (r *Reduced) divideBySlopes() (changed bool) {
	for _, slope := range r.Rows {
		if !slope.Slope || slope.Relation != Positive {
			continue
		}
		for _, zero := range r.Rows {
			if zero.Relation != Zero || zero.Use != scaled.Required {
				continue
			}
			times, left := zero.Poly.Divide(slope.Poly)
			for i, row := range r.Rows {
				if row.Relation == Zero || row.Slope || left.IsZero() || times.IsZero() {
					continue
				}
				quotient, remainder := row.Poly.Divide(slope.Poly)
				lead := left.Terms()[0]
				if ratio := remainder.Coefficient(lead.Monomial).Quo(lead.Coefficient); ratio.Sign() != 0 && left.Scale(ratio).Equal(remainder) {
					r.Rows[i].Poly, changed = quotient.Sub(times.Scale(ratio)), true
				}
			}
		}
	}
	return changed
}

// signOf returns the sign that p has throughout the piece, or 0 if it may vanish.
func (r *Reduced) signOf(p poly.Poly, box interval.Box) int {
	for _, row := range r.Rows {
		if row.Relation != Positive {
			continue
		}
		if sign := SignOfMultiple(p, row.Poly); sign != 0 {
			return sign
		}
	}
	switch values := scaled.RangeOf(p, box); {
	case values.Lo > 0:
		return 1
	case values.Hi < 0:
		return -1
	}
	return 0
}

// followsFromAnother reports whether p, the equality in row i, is a multiple of a simpler one.
func (r *Reduced) followsFromAnother(i int, p poly.Poly) bool {
	return slices.ContainsFunc(r.Rows, func(other Row) bool {
		if other.Relation != Zero || other.Use > r.Rows[i].Use || other.Poly.Degree() == 0 || other.Poly.Degree() >= p.Degree() {
			return false
		}
		if _, divides := p.Terms()[0].Monomial.Quo(other.Poly.Terms()[0].Monomial); !divides {
			return false
		}
		_, remainder := p.Divide(other.Poly)
		return remainder.IsZero()
	})
}

// cases offers the factors of an equality, or else the signs of an inequality's linear factor.
func (rd *Reducer) cases(r *Reduced) []Row {
	var signs []Row
	for _, row := range r.Rows {
		factors := rd.factor(row.Poly).factors
		if row.Use != scaled.Required || len(factors) < 2 {
			continue
		}
		if row.Relation == Zero {
			zeros := make([]Row, len(factors))
			for k, f := range factors {
				zeros[k] = Row{Name: "factor", Poly: f.Base, Relation: Zero}
			}
			return zeros
		}
		if k := slices.IndexFunc(factors, func(f poly.Factor) bool { return f.Base.Degree() == 1 }); k >= 0 && signs == nil && isWorthSigns(factors) {
			linear := factors[k].Base
			signs = []Row{
				{Name: "factor", Poly: linear, Relation: Zero},
				{Name: "factor", Poly: linear, Relation: Positive},
				{Name: "factor", Poly: linear.Neg(), Relation: Positive},
			}
		}
	}
	return signs
}

// isWorthSigns leaves out a product of two linear factors, which a relaxation of any order holds as it is.
func isWorthSigns(factors []poly.Factor) bool {
	degree := 0
	for _, f := range factors {
		degree += f.Power * f.Base.Degree()
	}
	return degree > 2
}
