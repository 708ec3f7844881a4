package cone

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmitest"
)

const linearRows = 2

// Each block is tridiagonal: the first is full, the second has a pattern, and the
// third is large.
var sizes = []int{2, 30, largeBlock}

func newCone(t *testing.T, threads int) *Cone {
	t.Helper()
	p := &lmi.Program{Linear: lmitest.Rows(1, []float64{1}, []float64{1}), Constant: make([]float64, linearRows)}
	for _, n := range sizes {
		p.Blocks, p.Constant = append(p.Blocks, lmitest.Block(banded(rand.New(rand.NewPCG(1, 2)), n, 1, 1))), append(p.Constant, make([]float64, n*n)...)
	}
	team := dense.NewTeam(t.Context(), threads)
	t.Cleanup(team.Close)
	return New(p, team)
}

func banded(random *rand.Rand, n, band int, diagonal float64) []float64 {
	m := dense.New(n, n)
	for i := range n {
		m.Row(i)[i] = diagonal
		for j := i + 1; j <= min(i+band, n-1); j++ {
			m.Row(i)[j] = (random.Float64() - 0.5) / float64(min(band, n))
		}
	}
	dense.Mirror(m)
	return m.Data
}

// point is inside the cone if its diagonal is 2.
func point(seed uint64, band int, diagonal float64) []float64 {
	x := []float64{diagonal, 2 * diagonal}
	for _, n := range sizes {
		x = append(x, banded(rand.New(rand.NewPCG(seed, 0)), n, band, diagonal)...)
	}
	return x
}

// parts views the linear rows and the blocks as matrices.
func parts(x []float64) (matrices []*mat.Dense) {
	for _, n := range append([]int{1, 1}, sizes...) {
		matrices, x = append(matrices, mat.NewDense(n, n, x[:n*n])), x[n*n:]
	}
	return matrices
}

func TestSandwichAndInverse(t *testing.T) {
	for _, threads := range []int{1, 3} {
		c, x, d, s := newCone(t, threads), point(1, 999, 2), point(2, 1, -1), point(3, 999, 2)
		w, full, seen := make([]float64, c.Len), make([]float64, c.Len), make([]float64, c.Len)
		if !c.Invert(w, s) {
			t.Fatal("no inverse")
		}
		c.Sandwich(full, x, d, w)
		c.SandwichSeen(seen, x, d, w)
		for k, got := range parts(full) {
			var inverse, half, want mat.Dense
			if err := inverse.Inverse(parts(s)[k]); err != nil {
				t.Fatal(err)
			}
			half.Product(parts(x)[k], parts(d)[k], &inverse)
			want.Add(&half, half.T())
			if want.Scale(0.5, &want); !mat.EqualApprox(got, &want, 1e-12) {
				t.Errorf("%d threads: part %d differs", threads, k)
			}
		}
		for at := range d {
			if d[at] != 0 && !floats.EqualApprox(seen[at:at+1], full[at:at+1], 1e-12) {
				t.Fatalf("entry %d is seen as %v, not %v", at, seen[at], full[at])
			}
		}
	}
}

func TestEveryPartLimitsTheStep(t *testing.T) {
	c, x := newCone(t, 2), point(1, 999, 2)
	for k := range parts(x) {
		d, moved := make([]float64, c.Len), make([]float64, c.Len)
		parts(d)[k].Set(0, 0, -9)
		step := c.Reach(x, d, 1)
		if !c.Interior(floats.AddScaledTo(moved, x, 0.999*step, d)) || c.Interior(floats.AddScaledTo(moved, x, 1.11*step, d)) {
			t.Errorf("part %d: the step is %v", k, step)
		}
	}
}

func TestRootSquaresToWhatIsNotNegligible(t *testing.T) {
	c, x := newCone(t, 2), point(1, 1, 2)
	want := slices.Clone(x)
	x[0], want[0] = 1e-9, 0
	copy(parts(x)[2].RawMatrix().Data, []float64{4, 0, 0, 1e-9})
	copy(parts(want)[2].RawMatrix().Data, []float64{4, 0, 0, 0})
	root, support, square := make([]float64, c.Len), make([]float64, c.Len), make([]float64, c.Len)
	c.Root(root, x, 1e-6)
	if c.Square(square, root); !floats.EqualApprox(square, want, 1e-12) {
		t.Error("the root's square differs")
	}
	c.Support(support, x, 1e-6)
	c.Stretch(root, support, support)
	floats.Scale(4, want)
	if c.Square(square, root); !floats.EqualApprox(square, want, 1e-12) {
		t.Error("the square of twice the root differs")
	}
}
