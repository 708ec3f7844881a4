// Package sdp solves block semidefinite programs, and reads and writes them in
// SDPA's sparse format.
//
// Solve presolves a problem (internal/presolve), steps an interior-point method
// on what is left (internal/ipm), and judges each iterate. Those two may err
// without harm to Result.Bound, which is recomputed from the problem as given
// (bound.go). A problem with no radii and no equalities, such as a file holds, has
// its status checked against that problem instead (audit.go), and is tried again in
// other units or on a face if it must be (attempt.go).
package sdp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Problem is a semidefinite program in SDPA's convention: minimise Cost·y such
// that Σ y[i]·F_{i+1} − F_0 is positive semidefinite in each block, and the
// equalities hold.
type Problem struct {
	Cost       []float64
	Blocks     []Block
	Equalities []Equality
	// Radius, if not nil, says that only points with |y[i]| ≤ Radius[i] matter.
	// It is knowledge, on which Result.Bound rests, and becomes a constraint only
	// if the iterates leave that box. An unknown whose radius is 1e6 or more, or
	// +Inf, counts as having no range.
	Radius []float64
	// Reach says how far out Result.Bound must hold rigorously in an unknown with
	// no range; nil stands for 1 in each. Beyond it, a dual residual at rounding
	// level is taken for zero.
	Reach []float64
}

// Block is one diagonal block of all the matrices F.
type Block struct {
	Size     int
	Diagonal bool // the block is Size linear inequalities
	Entries  []Entry
}

// Entry is an entry of a symmetric matrix, in either triangle. It stands for
// its mirror image too, and repeated entries add.
type Entry struct {
	Matrix   int // 0 for F_0, and i+1 for the matrix of y[i]
	Row, Col int // from 0
	Value    float64
}

// Equality is Σ Value[k]·y[Index[k]] = Target. A problem's equalities may be
// redundant or inconsistent.
type Equality struct {
	Index  []int
	Value  []float64
	Target float64
}

// Limits on a problem's shape. No machine could solve a problem near them; they
// keep every index within its type.
const (
	maxUnknowns     = 1 << 24
	maxBlockSize    = 1 << 15
	maxDiagonalSize = 1 << 28
)

func (p *Problem) validate() error {
	if p == nil {
		return errors.New("no problem given")
	}
	if len(p.Cost) > maxUnknowns {
		return fmt.Errorf("%d unknowns are more than the limit of %d", len(p.Cost), maxUnknowns)
	}
	for i, c := range p.Cost {
		if !finite(c) {
			return fmt.Errorf("cost %d is %v", i, c)
		}
	}
	for i, b := range p.Blocks {
		if err := b.validate(len(p.Cost)); err != nil {
			return fmt.Errorf("block %d: %w", i, err)
		}
	}
	for i, e := range p.Equalities {
		if err := e.validate(len(p.Cost)); err != nil {
			return fmt.Errorf("equality %d: %w", i, err)
		}
	}
	return cmp.Or(p.validateExtents("radius", p.Radius), p.validateExtents("reach", p.Reach))
}

func (p *Problem) validateExtents(name string, extents []float64) error {
	if extents != nil && len(extents) != len(p.Cost) {
		return fmt.Errorf("%s has length %d for %d unknowns", name, len(extents), len(p.Cost))
	}
	for i, extent := range extents {
		if extent < 0 || math.IsNaN(extent) {
			return fmt.Errorf("%s %d is %v", name, i, extent)
		}
	}
	return nil
}

func (b *Block) sizeLimit() int {
	if b.Diagonal {
		return maxDiagonalSize
	}
	return maxBlockSize
}

func (b *Block) validate(unknowns int) error {
	if b.Size < 0 || b.Size > b.sizeLimit() {
		return fmt.Errorf("size %d is not between 0 and %d", b.Size, b.sizeLimit())
	}
	for k, e := range b.Entries {
		switch {
		case e.Matrix < 0 || e.Matrix > unknowns:
			return fmt.Errorf("entry %d: matrix %d is not between 0 and %d", k, e.Matrix, unknowns)
		case min(e.Row, e.Col) < 0 || max(e.Row, e.Col) >= b.Size:
			return fmt.Errorf("entry %d: (%d, %d) is outside a block of size %d", k, e.Row, e.Col, b.Size)
		case b.Diagonal && e.Row != e.Col:
			return fmt.Errorf("entry %d: (%d, %d) is off the diagonal of a diagonal block", k, e.Row, e.Col)
		case !finite(e.Value):
			return fmt.Errorf("entry %d: the value is %v", k, e.Value)
		}
	}
	return nil
}

func (e *Equality) validate(unknowns int) error {
	if len(e.Index) != len(e.Value) {
		return fmt.Errorf("%d indices for %d values", len(e.Index), len(e.Value))
	}
	if !finite(e.Target) {
		return fmt.Errorf("the target is %v", e.Target)
	}
	for k, i := range e.Index {
		if i < 0 || i >= unknowns {
			return fmt.Errorf("index %d is outside the %d unknowns", i, unknowns)
		}
		if !finite(e.Value[k]) {
			return fmt.Errorf("the coefficient of unknown %d is %v", i, e.Value[k])
		}
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
