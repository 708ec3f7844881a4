// Package pop solves a polynomial optimization problem by the Moment-SOS
// hierarchy, as the article solves (P_k) and (Q_k).
//
// A problem is exact. Its linear equalities are substituted out and its repeated
// rows merged before anything is rounded. A View then scales it to a box, where
// the relaxations and the local solver work. Nothing here is a proof.
package pop

import (
	"errors"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// ErrEmpty says that a problem has no solution in its box.
var ErrEmpty = errors.New("the constraints contradict each other")

// Row is Poly ≥ 0, or Poly = 0.
type Row struct {
	Name     string
	Poly     poly.Poly
	Equality bool
	Use      scaled.Use
	// Degree is what the compiler's truncation allows for the row; 0 means its own.
	Degree int
	// OfK marks the rows that the compiler wrote for the article's KKT set.
	OfK bool
}

// HoldsFor reports whether the row holds where its polynomial has this sign.
func (r Row) HoldsFor(sign int) bool { return sign == 0 || sign > 0 && !r.Equality }

// Problem is to minimize Objective over Variables, subject to Rows.
type Problem struct {
	Variables []int
	Objective poly.Poly
	Rows      []Row
}

// Domain has the range and the natural size of each variable number.
type Domain struct {
	Box   interval.Box
	Units []float64
}

// Reduced is a problem over the variables that its linear equalities leave free.
type Reduced struct {
	Problem
	images map[int]poly.Poly // of the others

	units      []float64
	axisOf     []int
	objective  *scaled.Shifter
	rows       []*scaled.Shifter
	eliminated []int
	shifted    []*scaled.Shifter // the image of each of the eliminated
}

func reduce(p Problem, d Domain) (*Reduced, error) {
	r := &Reduced{Problem: p, images: map[int]poly.Poly{}, units: d.Units}
	r.Rows = slices.Clone(p.Rows)
	slices.SortStableFunc(r.Rows, func(a, b Row) int { return int(a.Use) - int(b.Use) })
	for changed := true; changed; changed = r.substituteLinear(d.Box) {
		if !r.mergeMultiples() {
			return nil, ErrEmpty
		}
	}
	r.Variables = nil
	for _, v := range p.Variables {
		if _, gone := r.images[v]; gone {
			r.eliminated = append(r.eliminated, v)
		} else {
			r.Variables = append(r.Variables, v)
		}
	}
	return r, r.planShifts()
}

// mergeMultiples drops the constant rows, or returns false if one fails, and merges rows that are multiples of one polynomial.
func (r *Reduced) mergeMultiples() bool {
	first, kept := map[string]int{}, r.Rows[:0]
	for _, row := range r.Rows {
		if row.Poly.Degree() == 0 {
			if !row.HoldsFor(row.Poly.Constant().Sign()) {
				return false
			}
			continue
		}
		lead := row.Poly.Terms()[0].Coefficient
		key := row.Poly.Scale(lead.Inv()).String()
		if at, seen := first[key]; seen {
			other := &kept[at]
			other.Equality = other.Equality || row.Equality || other.Poly.Terms()[0].Coefficient.Sign() != lead.Sign()
		} else {
			first[key], kept = len(kept), append(kept, row)
		}
	}
	r.Rows = kept
	return true
}

// substituteLinear solves the linear equalities, and reports whether there were any.
func (r *Reduced) substituteLinear(box interval.Box) bool {
	var linear []poly.Poly
	for _, row := range r.Rows {
		if row.Equality && row.Poly.Degree() == 1 {
			linear = append(linear, row.Poly)
		}
	}
	if linear == nil {
		return false
	}
	solved := exact.Eliminate(linear, func(row poly.Poly) int { return r.pivot(row, box) }, poly.Poly.Substitute)
	for v, image := range r.images {
		r.images[v] = image.Substitute(solved)
	}
	for v, image := range solved {
		r.images[v] = image
	}
	r.Objective = r.Objective.Substitute(solved)
	for i := range r.Rows {
		r.Rows[i].Poly = r.Rows[i].Poly.Substitute(solved)
	}
	return true
}

// pivot chooses the variable of a linear equality that moves it most, so that
// the image is well scaled, and one with no range before any other.
func (r *Reduced) pivot(p poly.Poly, box interval.Box) int {
	const unrangedFirst = 1e6
	best, bestWeight := exact.None, 0.0
	for _, t := range p.Terms() {
		for v := range t.Monomial.Factors() {
			weight := math.Abs(t.Coefficient.Float()) * min(box[v].Width(), unrangedFirst*r.units[v])
			if best == exact.None || weight >= bestWeight {
				best, bestWeight = v, weight
			}
		}
	}
	return best
}

func (r *Reduced) planShifts() (failure error) {
	r.axisOf = make([]int, len(r.units))
	for axis, v := range r.Variables {
		r.axisOf[v] = axis
	}
	plan := func(p poly.Poly) *scaled.Shifter {
		shifter, err := scaled.NewShifter(p, r.axisOf)
		if err != nil {
			failure = err
		}
		return shifter
	}
	r.objective = plan(r.Objective)
	for _, row := range r.Rows {
		r.rows = append(r.rows, plan(row.Poly))
	}
	for _, v := range r.eliminated {
		r.shifted = append(r.shifted, plan(r.images[v]))
	}
	return failure
}
