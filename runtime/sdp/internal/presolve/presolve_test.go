package presolve

import (
	"context"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmitest"
)

type vector = []float64

// hankel is the moment matrix of 1, x and x², in the moments of x to x⁴.
func hankel(cost vector, equalities ...vector) *Problem {
	matrices := make([]vector, 5)
	for degree := range matrices {
		m := make(vector, 9)
		for i := max(0, degree-2); i <= min(2, degree); i++ {
			m[i*3+degree-i] = 1
		}
		matrices[(degree+4)%5] = m // the constant comes last
	}
	return &Problem{Cost: cost, Blocks: []Block{{Block: lmitest.Block(matrices...)}}, Equalities: lmitest.Rows(5, equalities...)}
}

func valueAt(r *Reduction, t vector) vector {
	op, value := lmi.NewOperator(&r.Program), make(vector, len(r.Constant))
	op.Apply(value, t)
	dense.Axpy(value, 1, r.Constant)
	return value
}

func TestEqualitiesRemoveUnknownsAndDependentRows(t *testing.T) {
	cost := vector{1, 2, 3, 4}
	r := Reduce(t.Context(), hankel(cost, vector{0, 1, 0, 0, -1}, vector{-1, 0, 1, 0, 0}, vector{0, -1, 0, 1, 0})) // x² = 1
	point := vector{0.5}
	y := r.Lift(point, 1)
	if !slices.Equal(y, vector{0.5, 1, 0.5, 1}) || dense.Dot(r.Cost, point)+r.Offset != dense.Dot(cost, y) {
		t.Errorf("y is %v, with cost %v and offset %v", y, r.Cost, r.Offset)
	}
	if got := valueAt(r, point); !slices.Equal(got, vector{1, 0.5, 0.5, 1}) || r.Places[0].Position(1, 0) != 2 || r.Places[0].Position(0, 2) != -1 {
		t.Errorf("the block is %v, placed as %+v", got, r.Places[0])
	}
	if direction := r.Lift(point, 0); !slices.Equal(direction, vector{0.5, 0, 0.5, 0}) {
		t.Errorf("the direction is %v", direction)
	}
}

func TestOnlyUnrangedUnknownsThatCostNothingFreeARow(t *testing.T) {
	for _, c := range []struct {
		cost     vector
		unranged bool
		size     int
	}{{vector{1, 1, 0, 0}, true, 2}, {vector{1, 1, 0, 0}, false, 3}, {vector{1, 1, 0, 1}, true, 3}} {
		p := hankel(c.cost)
		p.Unranged = slices.Repeat([]bool{c.unranged}, 4)
		if r := Reduce(t.Context(), p); r.Blocks[0].Size != c.size || len(r.Unknowns) != 2*c.size-2 || r.Descent != nil {
			t.Errorf("%+v: %d rows in the unknowns %v", c, r.Blocks[0].Size, r.Unknowns)
		}
	}
}

func TestACostInNoRowIsADescent(t *testing.T) {
	p := hankel(vector{1, 1, 2, 0})
	p.Unranged = slices.Repeat([]bool{true}, 4)
	if r := Reduce(t.Context(), p); !slices.Equal(r.Descent, vector{0, 0, -0.5, 0}) {
		t.Errorf("got %v", r.Descent)
	}
}

func TestOnlyLinearRowsThatAlwaysHoldAreDropped(t *testing.T) {
	rows := lmitest.Block(vector{1, 0, 0, 0, 0, 0, 0, 0, 0}, vector{5, 0, 0, 0, 1, 0, 0, 0, -1})
	r := Reduce(t.Context(), &Problem{Cost: vector{1}, Blocks: []Block{{Block: rows, Diagonal: true}}, Equalities: lmitest.Rows(2)})
	if got := valueAt(r, vector{2}); !slices.Equal(got, vector{7, -1}) || r.Places[0].Position(1, 1) != -1 || r.Places[0].Position(2, 2) != 1 {
		t.Errorf("the rows are %v, placed as %+v", got, r.Places[0])
	}
}

func TestCancellingLeavesNoReduction(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r := Reduce(ctx, hankel(vector{1, 1, 1, 1})); r != nil {
		t.Errorf("got %+v", r)
	}
}
