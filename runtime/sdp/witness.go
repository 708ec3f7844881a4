package sdp

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// Witness is a dual point or ray of the problem as it was given. With
// B_j(y) = Σ y[i]·F_{i+1} − F_0 in block j, and e_k(y) = Value·y − Target for
// equality k, it defines a constant d and a residual r by the identity in y
//
//	Cost·y − Σ_j ⟨Blocks[j], B_j(y)⟩ − Σ_k Multipliers[k]·e_k(y) = d + r·y.
//
// So a feasible y has Cost·y ≥ d − Σ |r[i]|·Radius[i], which is Result.Bound but
// for the allowances for rounding. For a ray, Cost counts as zero and d is 1, so
// no y with Σ |r[i]·y[i]| < 1 is feasible.
type Witness struct {
	// Blocks holds a row-major Size×Size matrix for each block, Diagonal or not.
	// Each is exactly symmetric, and positive semidefinite up to rounding. A row
	// that presolve dropped is zero.
	Blocks      [][]float64
	Multipliers []float64
	Ray         bool
}

// dualPoint is a point z/tau of the presolved cone, or a ray if tau is 0.
type dualPoint struct {
	z   []float64
	tau float64
}

// witness returns what stands behind the run's status and bound. If the run did
// not improve on the bound of an earlier one, that is the earlier witness.
func (r *run) witness(status Status, parts *split, original []Block, earlier *Witness) *Witness {
	switch {
	case !r.Witness:
		return nil
	case status == PrimalInfeasible && r.solver == nil:
		return r.conflictWitness(original)
	case status == PrimalInfeasible:
		return r.lift(dualPoint{z: r.ray.point}, parts, original)
	case r.proof.tau != 0:
		return r.lift(r.proof, parts, original)
	case r.solver == nil || !math.IsInf(r.bound, -1):
		return earlier
	}
	return r.lift(dualPoint{r.best.z, r.best.tau}, parts, original)
}

func (r *run) conflictWitness(original []Block) *Witness {
	w := &Witness{Multipliers: slices.Clone(r.reduction.Space.Conflict), Ray: true}
	dense.Scale(w.Multipliers, -1, w.Multipliers)
	for _, b := range original {
		w.Blocks = append(w.Blocks, make([]float64, b.Size*b.Size))
	}
	return w
}

// lift restates a dual point for the original blocks. The rows that confine adds
// are left out: as part of the residual they cost no more than they did as rows.
func (r *run) lift(point dualPoint, parts *split, original []Block) *Witness {
	c := r.certifier
	if c == nil {
		c = newCertifier(r.problem, r.reduction)
	}
	c.evaluate(point.z, point.tau)
	w := &Witness{Multipliers: make([]float64, len(c.lambda)), Ray: point.tau == 0}
	dense.Scale(w.Multipliers, -1, c.lambda)
	w.Blocks = parts.join(inFull(original), func(block, row, col int) float64 {
		if at := r.reduction.Places[block].Position(min(row, col), max(row, col)); at >= 0 {
			return point.z[at]
		}
		return 0
	})
	scale := point.tau
	if w.Ray {
		scale = w.constant(original, r.problem.Equalities)
	}
	for _, v := range append(slices.Clip(w.Blocks), w.Multipliers) {
		for i := range v {
			v[i] /= scale
		}
	}
	return w
}

// asWitness restates Dual, for a problem with no equalities.
func (r *Result) asWitness(blocks []Block) *Witness {
	w := &Witness{Ray: r.Status == PrimalInfeasible}
	for k, b := range blocks {
		full := make([]float64, b.Size*b.Size)
		b.eachPosition(func(row, col int) {
			z := r.Dual[k][b.index(row, col)]
			full[row*b.Size+col], full[col*b.Size+row] = z, z
		})
		w.Blocks = append(w.Blocks, full)
	}
	return w
}

// constant returns d.
func (w *Witness) constant(blocks []Block, equalities []Equality) (d float64) {
	for j, b := range blocks {
		for _, e := range b.Entries {
			if e.Matrix == 0 {
				d += e.weight() * w.Blocks[j][e.Row*b.Size+e.Col]
			}
		}
	}
	for k, e := range equalities {
		d += w.Multipliers[k] * e.Target
	}
	return d
}

// weight is the entry's coefficient in an inner product with a symmetric matrix.
func (e Entry) weight() float64 {
	if e.Row == e.Col {
		return e.Value
	}
	return 2 * e.Value
}
