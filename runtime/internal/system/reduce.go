package system

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// ErrEmpty says that a system has no solution in the box.
var ErrEmpty = errors.New("the constraints contradict each other")

// Reducer simplifies systems over one set of variables. It is safe for concurrent use.
type Reducer struct {
	// Units has the natural size of each variable.
	Units []float64
	// Verbatim leaves nonlinear rows as they are written.
	Verbatim bool
	factored sync.Map // a polynomial's fingerprint → factorisation
}

// Reduced is a system with its linear equalities substituted out. It has the
// same solutions as the original within the box that it was reduced for.
type Reduced struct {
	System // over the free variables
	// Images give the other variables in terms of the free ones.
	Images map[int]poly.Poly
	// Cases, if any, are alternatives of which every solution meets one, and
	// each of which removes a factor from some row.
	Cases []Row

	units      []float64
	axisOf     []int
	objective  *scaled.Shifter
	rows       []*scaled.Shifter
	eliminated []int
	images     []*scaled.Shifter
}

// Reduce simplifies s on the box. It fails with ErrEmpty or scaled.ErrTooLarge.
func (rd *Reducer) Reduce(s System, box interval.Box) (*Reduced, error) {
	r := &Reduced{System: s, Images: map[int]poly.Poly{}, units: rd.Units}
	r.Rows = slices.Clone(s.Rows)
	slices.SortStableFunc(r.Rows, func(a, b Row) int { return int(a.Use) - int(b.Use) })
	err := rd.simplify(r, box)
	if err == nil && !rd.Verbatim && r.divideBySlopes() {
		err = rd.simplify(r, box)
	}
	if err != nil {
		return nil, err
	}
	if !rd.Verbatim {
		r.Cases = rd.cases(r)
	}
	r.Variables = slices.DeleteFunc(slices.Clone(s.Variables), func(v int) bool {
		_, eliminated := r.Images[v]
		return eliminated
	})
	return r, r.planShifts(s.Variables)
}

func (rd *Reducer) simplify(r *Reduced, box interval.Box) error {
	for changed := true; changed; {
		if err := r.mergeMultiples(); err != nil {
			return err
		}
		if !rd.Verbatim {
			r.lowerDegrees()
		}
		changed = r.substituteLinear(box) || (!rd.Verbatim && rd.removeFactors(r, box))
	}
	return nil
}

// mergeMultiples decides constant rows, and merges rows that are multiples of one polynomial.
func (r *Reduced) mergeMultiples() error {
	type shape struct {
		lead, last    poly.Monomial
		middle, ratio float64 // coefficients, over the leading one
	}
	alike := map[shape][]int{}
	kept := r.Rows[:0]
	for _, row := range r.Rows {
		if row.Poly.Degree() == 0 {
			if !row.HoldsFor(row.Poly.Constant().Sign()) {
				return ErrEmpty
			}
			continue
		}
		terms := row.Poly.Terms()
		lead, middle, last := terms[0], terms[len(terms)/2], terms[len(terms)-1]
		key := shape{lead.Monomial, last.Monomial, middle.Coefficient.Quo(lead.Coefficient).Float(), last.Coefficient.Quo(lead.Coefficient).Float()}
		at := slices.IndexFunc(alike[key], func(i int) bool { return SignOfMultiple(row.Poly, kept[i].Poly) != 0 })
		if at < 0 {
			alike[key], kept = append(alike[key], len(kept)), append(kept, row)
			continue
		}
		other := &kept[alike[key][at]]
		strictest := max(other.Relation, row.Relation)
		if SignOfMultiple(row.Poly, other.Poly) < 0 {
			strictest = Zero
		}
		if strictest == Zero && (other.Relation == Positive || row.Relation == Positive) {
			return ErrEmpty
		}
		other.Relation, other.Slope = strictest, other.Slope || row.Slope
	}
	r.Rows = kept
	return nil
}

// lowerDegrees replaces each equality that earlier ones combine with to a lower degree.
func (r *Reduced) lowerDegrees() {
	byLead := map[poly.Monomial]poly.Poly{}
	for i, row := range r.Rows {
		if row.Relation != Zero || row.Poly.Degree() < 2 {
			continue
		}
		p := row.Poly
		for !p.IsZero() {
			lead := p.Terms()[0]
			pivot, found := byLead[lead.Monomial]
			if !found {
				byLead[lead.Monomial] = p.Scale(lead.Coefficient.Inv())
				break
			}
			p = p.Sub(pivot.Scale(lead.Coefficient))
		}
		if p.Degree() < row.Poly.Degree() {
			r.Rows[i].Poly = p
		}
	}
}

// substituteLinear solves the linear equalities, and reports whether any row changed.
func (r *Reduced) substituteLinear(box interval.Box) bool {
	solved, constant := map[int]poly.Poly{}, false
	for _, row := range r.Rows {
		if row.Relation != Zero || row.Poly.Degree() > 1 {
			continue
		}
		p := row.Poly.Substitute(solved)
		if p.Degree() == 0 {
			constant = true
			continue
		}
		v := r.pivot(p, box)
		image := map[int]poly.Poly{v: poly.Var(v).Sub(p.Scale(p.Coefficient(poly.Power(v, 1)).Inv()))}
		compose(solved, image)
	}
	if len(solved) == 0 {
		return constant
	}
	compose(r.Images, solved)
	r.Objective = r.Objective.Substitute(solved)
	for i := range r.Rows {
		r.Rows[i].Poly = r.Rows[i].Poly.Substitute(solved)
	}
	return true
}

func compose(images, later map[int]poly.Poly) {
	for v, p := range images {
		images[v] = p.Substitute(later)
	}
	for v, p := range later {
		images[v] = p
	}
}

// pivot chooses the variable of a linear equality that moves it most, so that
// the image is well scaled, and one with no range before any other.
func (r *Reduced) pivot(p poly.Poly, box interval.Box) int {
	const unrangedFirst = 1e6
	best, bestWeight := -1, -1.0
	for _, t := range p.Terms() {
		for v := range t.Monomial.Factors() {
			weight := math.Abs(t.Coefficient.Float()) * min(box[v].Width(), unrangedFirst*r.units[v])
			if best < 0 || weight >= bestWeight {
				best, bestWeight = v, weight
			}
		}
	}
	return best
}

func (r *Reduced) planShifts(all []int) error {
	r.axisOf = make([]int, len(r.units))
	for axis, v := range r.Variables {
		r.axisOf[v] = axis
	}
	var failure error
	plan := func(p poly.Poly) *scaled.Shifter {
		shifter, err := scaled.NewShifter(p, r.axisOf)
		failure = errors.Join(failure, err)
		return shifter
	}
	r.objective = plan(r.Objective)
	for _, row := range r.Rows {
		r.rows = append(r.rows, plan(row.Poly))
	}
	for _, v := range all {
		if image, eliminated := r.Images[v]; eliminated {
			r.eliminated, r.images = append(r.eliminated, v), append(r.images, plan(image))
		}
	}
	if failure != nil {
		return scaled.ErrTooLarge
	}
	return nil
}
