package dense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// agreement allows for sums of a few hundred terms of size 1 in any order.
const agreement = 1e-11

// withKernels runs a test with the given set active.
func withKernels(t *testing.T, set *kernelSet, test func(*testing.T)) {
	t.Run(set.name, func(t *testing.T) {
		defer func(previous *kernelSet) { active = previous }(active)
		active = set
		test(t)
	})
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func randomVector(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = 2*random.Float64() - 1
	}
	return v
}

// randomMatrix has gaps between its rows, which must never change.
func randomMatrix(random *rand.Rand, rows, cols int) Matrix {
	stride := cols + random.IntN(3)
	return Matrix{rows, cols, stride, randomVector(random, rows*stride)}.View(0, 0, rows, cols)
}

func clone(m Matrix) Matrix { return Matrix{m.Rows, m.Cols, m.Stride, slices.Clone(m.Data)} }

func transposed(m Matrix) Matrix {
	t := New(m.Cols, m.Rows)
	transposeGo(t.Data, t.Stride, m.Data, m.Stride, m.Rows, m.Cols)
	return t
}

func upper(m Matrix) Matrix {
	m = clone(m)
	for i := range m.Rows {
		clear(m.Row(i)[:i])
	}
	return m
}

// naive returns alpha·a·b + beta·c.
func naive(c Matrix, alpha float64, a, b Matrix, beta float64) Matrix {
	c, b = clone(c), transposed(b)
	for i := range c.Rows {
		for j := range c.Cols {
			c.Row(i)[j] = alpha*dotGo(a.Row(i), b.Row(j)) + beta*c.Row(i)[j]
		}
	}
	return c
}

func positiveDefinite(random *rand.Rand, n int) Matrix {
	a := randomMatrix(random, n, n)
	for i := range n {
		for j := range i {
			a.Row(i)[j] = a.Row(j)[i]
		}
		a.Row(i)[i] = 2 + 2*math.Sqrt(float64(n))
	}
	return a
}

func mustAgree(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= agreement) {
			t.Fatalf("%s, %d elements: element %d is %v, want %v", what, len(want), i, got[i], want[i])
		}
	}
}

func newTeam(t testing.TB, threads int) *Team {
	team := NewTeam(t.Context(), threads)
	t.Cleanup(team.Close)
	return team
}

func TestKernels(t *testing.T) {
	for _, set := range supportedKernels() {
		withKernels(t, set, func(t *testing.T) {
			checkKernels(t)
			team := newTeam(t, 3)
			for _, shape := range [][3]int{{130, 101, 300}, {1030, 30, 70}, {3, 200, 90}} {
				checkProducts(t, team, shape[0], shape[1], shape[2])
			}
			checkFactors(t, team, 301)
		})
	}
}

// checkKernels reaches every path of every kernel in the active set.
func checkKernels(t *testing.T) {
	team := newTeam(t, 1)
	for rows := 1; rows <= active.tileRows+1; rows++ {
		for cols := 1; cols <= active.tileCols+1; cols++ {
			checkProducts(t, team, rows, cols, 1+(rows+cols)%3)
		}
	}
	checkProducts(t, team, 5, 7, 0)
	checkProducts(t, team, 9, 130, 130)
	for n := range 140 {
		checkVectors(t, n)
	}
	for _, n := range []int{1, 2, 9, 25, 50} {
		checkFactors(t, team, n)
		checkLanes(t, n)
	}
}

func checkProducts(t *testing.T, team *Team, rows, cols, depth int) {
	random := seeded()
	a, b, c := randomMatrix(random, rows, depth), randomMatrix(random, depth, cols), randomMatrix(random, rows, cols)
	want := naive(c, 2, a, b, -0.5)
	team.Gemm(c, 2, a, b, -0.5)
	mustAgree(t, "Gemm", c.Data, want.Data)

	want = naive(c, -1, a, b, 0)
	for i := range rows {
		c.Row(i)[cols-1] = math.NaN()
	}
	team.GemmT(c, -1, transposed(a), b, 0)
	mustAgree(t, "GemmT", c.Data, want.Data)

	square := randomMatrix(random, cols, cols)
	want = naive(square, 1, transposed(b), b, 1)
	team.Syrk(square, 1, b, 1)
	mustAgree(t, "Syrk", upper(square).Data, upper(want).Data)

	flipped := New(cols, rows)
	Transpose(flipped, c)
	mustAgree(t, "Transpose", flipped.Data, transposed(c).Data)
}

func checkVectors(t *testing.T, n int) {
	random := seeded()
	x, y, got := randomVector(random, n), randomVector(random, n), randomVector(random, n+1)
	mustAgree(t, "Dot", []float64{Dot(x, y)}, []float64{naive(New(1, 1), 1, Shape(1, n, x), Shape(n, 1, y), 0).Data[0]})

	want := slices.Clone(got)
	for i := range n {
		want[i] = 2*x[i] - 3*y[i]
	}
	Sum(got[:n], 2, x, -3, y)
	mustAgree(t, "Sum", got, want)

	src := randomMatrix(random, 4, n)
	for _, beta := range []float64{0, 1, -2} {
		for i := range n {
			want[i] = beta*got[i] + 5*src.Row(1)[i] + 7*src.Row(3)[i]
		}
		Combine(got[:n], beta, src, []int32{1, 3}, []float64{5, 7})
		mustAgree(t, "Combine", got, want)
	}
}

func checkLanes(t *testing.T, n int) {
	random, width := seeded(), (1+n%4)*Lanes
	p, q := Shape(n, width, randomVector(random, n*width)), Shape(n, width, randomVector(random, n*width))
	got := randomVector(random, n*Lanes)
	want := slices.Clone(got)
	cells, links := make([]Cell, 2*n), make([]Link, 2*n)
	for i := range cells {
		row, col, group, weight := random.IntN(n), random.IntN(n), random.IntN(n), random.Float64()
		cells[i], links[i] = Cell{int32(row), int32(col), int32(group), weight}, Link{int32(row), int32(col), weight}
		for k := range width {
			want[group*Lanes+k%Lanes] += weight * (p.Row(row)[k]*q.Row(col)[k] + p.Row(col)[k]*q.Row(row)[k])
		}
		for lane := range Lanes {
			want[row*Lanes+lane] += weight * p.Data[col*Lanes+lane]
		}
	}
	Pairs(got, p, q, cells)
	Spread(got, p.Data, links)
	mustAgree(t, "Pairs and Spread", got, want)
}

func checkFactors(t *testing.T, team *Team, n int) {
	random := seeded()
	a := positiveDefinite(random, n)
	u := upper(a)
	if !team.Cholesky(u) {
		t.Fatalf("a positive definite matrix of size %d has no factor", n)
	}
	mustAgree(t, "Cholesky", naive(a, 1, transposed(upper(u)), upper(u), 0).Data, a.Data)

	b := randomMatrix(random, n, n/2+1)
	x := clone(b)
	team.Trsm(u, x)
	mustAgree(t, "Trsm", naive(b, 1, transposed(upper(u)), x, 0).Data, b.Data)

	v := randomVector(random, n)
	image := naive(New(n, 1), 1, a, Shape(n, 1, v), 0).Data
	solved := slices.Clone(image)
	team.SolveLower(u, solved)
	team.SolveUpper(u, solved)
	mustAgree(t, "SolveLower and SolveUpper", solved, v)

	inverse := randomMatrix(random, n, n)
	team.Invert(inverse, New(n, n), u)
	mustAgree(t, "Invert", naive(New(n, 1), 1, inverse, Shape(n, 1, image), 0).Data, v)

	a.Row(n - 1)[n-1] = 0
	if team.Cholesky(a) {
		t.Fatalf("a matrix of size %d with a zero on its diagonal has a factor", n)
	}
}

func TestFoldAndMirrorAddTheTranspose(t *testing.T) {
	for _, n := range []int{1, 7, 33, 70} {
		m := Shape(n, n, randomVector(seeded(), n*n))
		want := transposed(m)
		Axpy(want.Data, 1, m.Data)
		newTeam(t, 1).Fold(m)
		Mirror(m)
		mustAgree(t, "Fold and Mirror", m.Data, want.Data)
	}
}

func TestSkippedPivotsSolveASingularSystem(t *testing.T) {
	const n, rank = 60, 40
	random, team := seeded(), newTeam(t, 1)
	b := randomMatrix(random, rank, n)
	a := naive(New(n, n), 1.0/rank, transposed(b), b, 0)
	image := naive(New(n, 1), 1, a, Shape(n, 1, randomVector(random, n)), 0)
	u, x := clone(a), clone(image)
	floor := slices.Repeat([]float64{1e-9}, n)
	if team.CholeskySkipping(u, floor) || !team.CholeskySkipping(positiveDefinite(random, n), floor) {
		t.Error("lost pivots were misreported")
	}
	team.SolveLower(u, x.Data)
	team.SolveUpper(u, x.Data)
	mustAgree(t, "image", naive(image, 1, a, x, 0).Data, image.Data)
	mustAgree(t, "skipped unknowns", x.Data[rank:], make([]float64, n-rank))
}

func TestCancelledTeamSkipsLongWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	team := NewTeam(ctx, 2)
	defer team.Close()
	a, c := randomMatrix(seeded(), 300, 300), New(300, 300)
	team.Gemm(c, 1, a, a, 0)
	if !team.Cancelled() || Norm(c.Data) != 0 {
		t.Error("the product was computed")
	}
}
