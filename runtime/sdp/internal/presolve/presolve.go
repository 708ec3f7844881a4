// Package presolve turns a problem with equalities into a smaller lmi.Program
// without them, and remembers the way back.
//
// It eliminates the equalities, and drops the rows of blocks that they make
// dependent, the rows that no dual solution can use, and the unknowns that are
// left in no block. Dropping a row only relaxes a problem, so a wrong decision
// here can weaken a bound but not falsify it.
//
// Linear forms are homogeneous: their last column holds the constant.
package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/affine"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// Problem is: minimise Cost·y subject to the blocks and Equalities·(y,1) = 0.
type Problem struct {
	Cost       []float64
	Blocks     []Block
	Equalities *sparse.Matrix
	// Unranged marks the unknowns that have no useful bound. It may be nil.
	Unranged []bool
	// Substitute asks for a program with no basis.
	Substitute bool
}

// Block is a block with forms in (y,1). A position has at most one cell that
// depends on y.
type Block struct {
	lmi.Block
	Diagonal bool

	origin   []int32 // the original number of each row
	original int     // the original size
}

// Reduction is a presolved problem.
type Reduction struct {
	lmi.Program
	// Offset is what the program's objective lacks of the problem's.
	Offset float64
	// Space is the solution set of the equalities.
	Space *affine.Space
	// Unknowns says which y each unknown of the program is.
	Unknowns []int32
	// Places says where each block of the problem went.
	Places []Place
	// Descent, if not nil, is a direction of y that lowers the cost and changes
	// no block. The program lacks the unknowns that move along it.
	Descent []float64

	lift *sparse.Matrix // (y,1) in terms of the program's unknowns and 1
}

// Place locates the entries of an original block in a point of the program's cone.
type Place struct {
	offset, stride int
	rows           []int32 // -1 for a row that was dropped
}

// Position returns the index of an entry, or -1 if it was dropped. For a
// diagonal block, row and col must be equal.
func (p Place) Position(row, col int) int {
	if p.rows[row] < 0 || p.rows[col] < 0 {
		return -1
	}
	return p.offset + int(p.rows[row])*p.stride + int(p.rows[col])
}

// reducer holds the state of one presolve.
type reducer struct {
	*Problem
	space *affine.Space
	sum   *sparse.Accumulator
	cost  []float64 // in (t,1), where t is the free unknowns of space
}

// Reduce presolves p, whose blocks it takes over. It returns nil if ctx ends.
func Reduce(ctx context.Context, p *Problem) *Reduction {
	r := &reducer{Problem: p, sum: sparse.NewAccumulator(len(p.Cost) + 1)}
	r.space = affine.Solve(ctx, p.Equalities, p.Unranged)
	r.reduceCost()
	finder := newDependenceFinder(r.space.Basis)
	for i := range r.Blocks {
		b := &r.Blocks[i]
		b.original = b.Size
		b.keep(b.occupiedRows())
		if !b.Diagonal && r.eliminates() {
			b.keep(finder.independentRows(ctx, b))
		}
	}
	r.dropGrowingRows(ctx)
	if ctx.Err() != nil {
		return nil
	}
	return r.assemble()
}

func (r *reducer) unranged(unknown int32) bool { return r.Unranged != nil && r.Unranged[unknown] }

// eliminates reports whether the equalities remove any unknown.
func (r *reducer) eliminates() bool { return len(r.space.Free) < len(r.Cost) }

// substituted rewrites forms in (y,1) as forms in (t,1).
func (r *reducer) substituted(forms *sparse.Matrix) *sparse.Matrix {
	if !r.eliminates() {
		return forms
	}
	return r.sum.Product(forms, r.space.Basis)
}

func (r *reducer) reduceCost() {
	for i, c := range r.Cost {
		if c != 0 {
			r.sum.AddRow(c, r.space.Basis, i)
		}
	}
	row := sparse.New(r.space.Basis.Cols, 1, 0)
	r.sum.Flush(row)
	r.cost = make([]float64, row.Cols)
	row.AddRow(r.cost, 1, 0)
}

// Lift returns the original unknowns at the program's point t/tau. With tau = 0
// it lifts the direction t.
func (r *Reduction) Lift(t []float64, tau float64) []float64 {
	y := make([]float64, r.lift.Rows())
	r.lift.Apply(y, append(slices.Clip(t), tau))
	if tau != 0 {
		dense.Scale(y, 1/tau, y)
	}
	return y[:len(y)-1]
}

// negligibleCost is the cost of an unknown in no block, relative to the largest
// cost, that is taken for the rounding error of elimination.
const negligibleCost = 1e-11

// descent returns a direction along the unused free unknowns that lowers the
// cost, or nil.
func (r *reducer) descent(used []bool) []float64 {
	noise := 0.0
	if r.eliminates() {
		noise = negligibleCost * dense.MaxAbs(r.Cost)
	}
	for j := range r.space.Free {
		if !used[j] && math.Abs(r.cost[j]) > noise {
			t, y := make([]float64, len(r.cost)), make([]float64, len(r.Cost)+1)
			t[j] = -1 / r.cost[j]
			r.space.Basis.Apply(y, t)
			return y[:len(r.Cost)]
		}
	}
	return nil
}
