package presolve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

const (
	// dependentRow is the size, relative to its terms, below which what the
	// other rows leave of a row is taken for the error of elimination.
	dependentRow = 1e-10
	// rowShare is the least size of a row that is kept, relative to the largest
	// that could be. Within it the first is taken: in a moment matrix that is
	// the lowest degree, which leaves the fewest distinct forms.
	rowShare = 0.1
)

// dependenceFinder finds the rows of a block that are fixed combinations of the
// others all over an affine space, from the block's value at random points.
type dependenceFinder struct {
	basis  *sparse.Matrix
	random *rand.Rand
	points [][]float64
	terms  []float64 // a bound on the terms of each coordinate of a point
}

func newDependenceFinder(basis *sparse.Matrix) *dependenceFinder {
	return &dependenceFinder{basis: basis, random: rand.New(rand.NewPCG(1, 2))}
}

// point returns the k-th point. It is homogeneous, with a random last coordinate.
func (f *dependenceFinder) point(k int) []float64 {
	for len(f.points) <= k {
		t, y := make([]float64, f.basis.Cols), make([]float64, f.basis.Rows())
		for j := range t {
			t[j] = math.Copysign(1+f.random.Float64(), f.random.Float64()-0.5) / 2
		}
		f.basis.Apply(y, t)
		f.points = append(f.points, y)
	}
	return f.points[k]
}

// rowTerms returns the size of the largest term in each row of the block.
func (f *dependenceFinder) rowTerms(b *Block) []float64 {
	if f.terms == nil {
		f.terms = make([]float64, f.basis.Rows())
		for i := range f.terms {
			_, value := f.basis.Row(i)
			f.terms[i] = max(1, dense.Norm(value))
		}
	}
	terms := make([]float64, b.Size)
	for _, c := range b.Cells {
		index, value := b.Forms.Row(int(c.Group))
		for k, j := range index {
			term := math.Abs(c.Weight*value[k]) * f.terms[j]
			terms[c.Row], terms[c.Col] = max(terms[c.Row], term), max(terms[c.Col], term)
		}
	}
	return terms
}

// independentRows marks a largest independent set of rows. A block can be
// singular at every point without a fixed dependence, so points are added until
// the rank stops growing.
func (f *dependenceFinder) independentRows(ctx context.Context, b *Block) []bool {
	terms, previous := f.rowTerms(b), -1
	for points := 1; ; points++ {
		rows, rank := spanningRows(ctx, f.sample(b, terms, points))
		if rank == b.Size || rank <= previous {
			return rows
		}
		previous = rank
	}
}

// sample sets the block's values at some points side by side, with each row
// divided by its terms.
func (f *dependenceFinder) sample(b *Block, terms []float64, points int) dense.Matrix {
	n := b.Size
	samples, value, forms := dense.New(n, points*n), dense.New(n, n), make([]float64, b.Forms.Rows())
	for k := range points {
		b.Evaluate(value.Data, f.point(k), forms)
		for i := range n {
			if terms[i] > 0 {
				dense.Scale(samples.Row(i)[k*n:][:n], 1/terms[i], value.Row(i))
			}
		}
	}
	return samples
}

// spanningRows marks rows that span the rest, by Gram-Schmidt with pivoting.
func spanningRows(ctx context.Context, m dense.Matrix) (chosen []bool, rank int) {
	chosen = make([]bool, m.Rows)
	norms := make([]float64, m.Rows)
	for i := range norms {
		norms[i] = dense.Norm(m.Row(i))
	}
	for ; rank < m.Rows && ctx.Err() == nil; rank++ {
		largest := slices.Max(norms)
		if !(largest > dependentRow) {
			break
		}
		p := slices.IndexFunc(norms, func(norm float64) bool { return norm >= rowShare*largest })
		pivot, square := m.Row(p), norms[p]*norms[p]
		chosen[p], norms[p] = true, 0
		for i := range m.Rows {
			if row := m.Row(i); !chosen[i] {
				dense.Axpy(row, -dense.Dot(row, pivot)/square, pivot)
				norms[i] = dense.Norm(row)
			}
		}
	}
	return chosen, rank
}
