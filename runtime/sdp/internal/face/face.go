// Package face does a step of Borwein and Wolkowicz's facial reduction.
//
// A recession is a direction d that costs nothing and has A(d) ⪰ 0. Every dual
// point annuls that matrix, so the dual has no interior, the optimum is often not
// attained, and the iterates drift along d while they lose half of their digits.
// Restricted to the null space V of A(d), the program has the same dual points,
// as VZVᵀ, and a strictly feasible y becomes feasible for the whole program far
// enough along d, at no cost.
//
// Everything here is a guess in floating point, which the caller must check.
// Programs must have no Basis.
package face

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/schur"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Face is a program restricted to the null space of a recession's matrix.
type Face struct {
	lmi.Program
	// Recession is in the whole program's unknowns. Its matrix has entries up to 1.
	Recession []float64

	whole    *lmi.Program
	rows     []int32 // the linear rows that stay
	offsets  []int   // where each block that stays is in a point of the whole cone
	unknowns []int32 // those that stay independent
	simple   bool    // every null space came out in simple fractions
}

const (
	// rankShare is the size, relative to the largest, up to which a pivot of a
	// recession's matrix is taken for zero.
	rankShare = 1e-6
	// dependentShare is the same for a pivot of the matrices' Gram matrix,
	// relative to the square of that matrix's norm.
	dependentShare = 1e-10
	// corrections is how many steps make a recession's restricted matrix zero.
	corrections = 3
)

// New returns the face that d exposes, or nil if that is all of the cone or none.
func New(p *lmi.Program, d []float64, team *dense.Team) *Face {
	return restrict(p, d).finish(team)
}

// restrict returns the face with all of the unknowns, or nil.
func restrict(p *lmi.Program, d []float64) *Face {
	op, matrix := lmi.NewOperator(p), make([]float64, len(p.Constant))
	op.Apply(matrix, d)
	largest := dense.MaxAbs(matrix)
	if !(largest > 0) || math.IsInf(largest, 1) {
		return nil
	}
	f := &Face{whole: p, Recession: make([]float64, len(d)), simple: true}
	dense.Scale(f.Recession, 1/largest, d)
	dense.Scale(matrix, 1/largest, matrix)
	at := p.Linear.Rows()
	for i, x := range matrix[:at] {
		if x <= rankShare {
			f.rows, f.Constant = append(f.rows, int32(i)), append(f.Constant, p.Constant[i])
		}
	}
	f.Cost, f.Linear = p.Cost, p.Linear.Select(f.rows)
	for _, b := range p.Blocks {
		v, simple := nullSpace(dense.Shape(b.Size, b.Size, matrix[at:]), rankShare)
		f.simple = f.simple && simple
		f.addBlock(b, v, at)
		at += b.Size * b.Size
	}
	if len(f.Constant) == 0 || len(f.Constant) == len(p.Constant) {
		return nil
	}
	return f
}

func (f *Face) addBlock(b lmi.Block, v *sparse.Matrix, at int) {
	constant := f.whole.Constant[at:][:b.Size*b.Size]
	if v.Cols == 0 {
		return
	}
	if v.Cols < b.Size {
		b.Size, b.Frame = v.Cols, lmi.NewFrame(v)
		restricted := make([]float64, b.Size*b.Size)
		b.Frame.Restrict(restricted, constant)
		constant = restricted
	}
	f.Blocks, f.offsets, f.Constant = append(f.Blocks, b), append(f.offsets, at), append(f.Constant, constant...)
}

// finish removes the unknowns whose restricted matrices depend on sparser ones,
// and corrects the recession so that its own is zero.
func (f *Face) finish(team *dense.Team) *Face {
	if f == nil {
		return nil
	}
	order, gram, floor := f.gram(team)
	if team.CholeskySkipping(gram, floor); team.Cancelled() {
		return nil
	}
	op, image := lmi.NewOperator(&f.Program), make([]float64, len(f.Constant))
	gradient, step := make([]float64, len(order)), make([]float64, len(order))
	for range corrections {
		op.Apply(image, f.Recession)
		op.Adjoint(gradient, image)
		for k, i := range order {
			step[k] = gradient[i]
		}
		team.SolveLower(gram, step)
		team.SolveUpper(gram, step)
		for k, i := range order {
			f.Recession[i] -= step[k]
		}
	}
	independent := make([]bool, len(order))
	for k, i := range order {
		// A skipped pivot is huge; any other is at most its diagonal entry.
		pivot := gram.Row(k)[k]
		independent[i] = pivot*pivot <= 2*floor[k]/dependentShare
	}
	f.keep(independent)
	return f
}

// gram returns the unknowns, those of fewest entries first, and in that order
// the inner products of their restricted matrices and the least pivots.
func (f *Face) gram(team *dense.Team) (order []int, gram dense.Matrix, floor []float64) {
	complement, identity := schur.New(&f.Program, team), f.identity()
	complement.Assemble(identity, identity)
	counts, squares := sizes(&f.Program)
	for i := range counts {
		order = append(order, i)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(counts[i], counts[j]) })
	dense.Mirror(complement.Matrix)
	gram, floor = dense.New(len(order), len(order)), make([]float64, len(order))
	for k, i := range order {
		from, to := complement.Matrix.Row(i), gram.Row(k)
		for l := k; l < len(order); l++ {
			to[l] = from[order[l]]
		}
		floor[k] = dependentShare * max(to[k], squares[i])
	}
	return order, gram, floor
}

func (f *Face) identity() []float64 {
	identity := slices.Repeat([]float64{1}, len(f.rows))
	for _, b := range f.Blocks {
		block := dense.New(b.Size, b.Size)
		for j := range b.Size {
			block.Row(j)[j] = 1
		}
		identity = append(identity, block.Data...)
	}
	return identity
}

// sizes returns the number of entries in the blocks of each unknown's matrix,
// and about the sum of their squares.
func sizes(p *lmi.Program) (counts []int, squares []float64) {
	counts, squares = make([]int, len(p.Cost)), make([]float64, len(p.Cost))
	for _, b := range p.Blocks {
		for _, c := range b.Cells {
			index, value := b.Forms.Row(int(c.Group))
			for k, i := range index {
				counts[i]++
				squares[i] += 2 * c.Weight * value[k] * c.Weight * value[k]
			}
		}
	}
	return counts, squares
}

func (f *Face) keep(unknowns []bool) {
	kept, place := sparse.Compact(unknowns)
	f.unknowns, f.Cost, f.Linear = kept, make([]float64, len(kept)), f.Linear.Renumber(place, len(kept))
	for k, i := range kept {
		f.Cost[k] = f.whole.Cost[i]
	}
	for k := range f.Blocks {
		b := &f.Blocks[k]
		b.Cells, b.Forms = slices.Clone(b.Cells), b.Forms.Renumber(place, len(kept))
		b.DropEmptyCells()
	}
}

// Lift returns the whole program's point and dual point. The point has yet to
// move along the recession.
func (f *Face) Lift(y, z []float64) (wholeY, wholeZ []float64) {
	wholeY, wholeZ = make([]float64, len(f.whole.Cost)), make([]float64, len(f.whole.Constant))
	for k, i := range f.unknowns {
		wholeY[i] = y[k]
	}
	for k, i := range f.rows {
		wholeZ[i] = z[k]
	}
	z = z[len(f.rows):]
	for k, b := range f.Blocks {
		if b.Frame == nil {
			copy(wholeZ[f.offsets[k]:], z[:b.Size*b.Size])
		} else {
			b.Frame.ExpandInside(wholeZ[f.offsets[k]:], z)
		}
		z = z[b.Size*b.Size:]
	}
	return wholeY, wholeZ
}
