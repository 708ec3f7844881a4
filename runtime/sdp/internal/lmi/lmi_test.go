package lmi_test

import (
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmitest"
)

type vector = []float64

// program has a linear row, a block, and the same block on the frame (1, -1).
func program() *lmi.Program {
	p := lmitest.Program(vector{0, 0}, nil, vector{1, 2, 2, 0}, vector{0, 1, 1, 7})
	framed := p.Blocks[0]
	framed.Size, framed.Frame = 1, lmi.NewFrame(lmitest.Rows(1, vector{1}, vector{-1}))
	p.Linear, p.Blocks = lmitest.Rows(2, vector{3, -1}), append(p.Blocks, framed)
	return p
}

func TestOperatorAndAdjoint(t *testing.T) {
	for _, withBasis := range []bool{false, true} {
		p, want := program(), vector{-7, 1, 12, 12, 70, 47}
		if withBasis { // it swaps the unknowns, for the blocks alone
			p.Basis, want = lmitest.Rows(2, vector{0, 1}, vector{1, 0}), vector{-7, 10, 21, 21, 7, -25}
		}
		op, y, z := lmi.NewOperator(p), vector{1, 10}, vector{2, 3, 5, 5, 7, 11}
		image, gradient := make(vector, len(z)), make(vector, len(y))
		op.Apply(image, y)
		op.Adjoint(gradient, z)
		if !slices.Equal(image, want) || dense.Dot(gradient, y) != dense.Dot(image, z) {
			t.Errorf("basis %v: image %v and gradient %v", withBasis, image, gradient)
		}
	}
}

func TestExpandedPointHasTheSameGradientWithoutFrames(t *testing.T) {
	p, z := program(), vector{2, 3, 5, 5, 7, 11}
	whole, length := p.Unframed()
	expanded, got, want := make(vector, length), make(vector, 2), make(vector, 2)
	p.Expand(expanded, z)
	framed, unframed := lmi.NewOperator(p), lmi.NewOperator(whole)
	framed.Adjoint(want, z)
	if unframed.Adjoint(got, expanded); !slices.Equal(got, want) || !slices.Equal(expanded[5:], vector{11, -11, -11, 11}) {
		t.Errorf("%v has the gradient %v, want %v", expanded, got, want)
	}
	if again, _ := whole.Unframed(); again != nil {
		t.Error("a frame is left")
	}
}

func TestExpandInsideLeavesAFactor(t *testing.T) {
	expanded := make(vector, 4)
	lmi.NewFrame(lmitest.Rows(1, vector{1}, vector{-1})).ExpandInside(expanded, vector{4})
	if expanded[0] > 4+1e-14 || !dense.NewTeam(t.Context(), 1).Cholesky(dense.Shape(2, 2, slices.Clone(expanded))) {
		t.Errorf("got %v", expanded)
	}
}

func TestDroppedCellsTakeTheirForms(t *testing.T) {
	b, value := program().Blocks[0], make(vector, 4)
	b.Forms = b.Forms.Renumber([]int32{-1, 0}, 1)
	b.DropEmptyCells()
	if b.Evaluate(value, vector{1}, make(vector, 2)); len(b.Cells) != 2 || b.Forms.Rows() != 2 || !slices.Equal(value, vector{0, 1, 1, 7}) {
		t.Errorf("%+v has the value %v", b, value)
	}
}
