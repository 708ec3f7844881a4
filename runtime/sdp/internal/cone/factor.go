package cone

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

// A factor of a point x of the cone is a vector r with x = rᵀr in each block
// and linear row. Whatever is done to r, its square is in the cone.

// Support sets dst to the diagonal matrix with a 1 wherever the diagonal of x
// is above negligible.
func (c *Cone) Support(dst, x []float64, negligible float64) {
	clear(dst)
	for i, v := range x[:c.linear] {
		if v > negligible {
			dst[i] = 1
		}
	}
	c.dst, c.x, c.negligible = dst, x, negligible
	c.each((*group).support, 0)
}

func (g *group) support(b *block, _ *dense.Team) {
	for i := range b.size {
		if b.of(g.x).Row(i)[i] > g.negligible {
			b.of(g.dst).Row(i)[i] = 1
		}
	}
}

// Root sets dst to a factor of x, less the part of x that is below negligible.
func (c *Cone) Root(dst, x []float64, negligible float64) {
	clear(dst)
	for i, v := range x[:c.linear] {
		if v > negligible {
			dst[i] = math.Sqrt(v)
		}
	}
	c.dst, c.x, c.negligible = dst, x, negligible
	c.each((*group).root, 0)
}

// root is Cholesky's method with the largest pivot first, so that it can stop early.
func (g *group) root(b *block, team *dense.Team) {
	rest := b.in(g.a)
	copy(rest.Data, b.of(g.x).Data)
	for k := 0; k < b.size && !team.Cancelled(); k++ {
		p := 0
		for i := range b.size {
			if rest.Row(i)[i] > rest.Row(p)[p] {
				p = i
			}
		}
		if !(rest.Row(p)[p] > g.negligible) {
			return
		}
		row := b.of(g.dst).Row(k)
		dense.Scale(row, 1/math.Sqrt(rest.Row(p)[p]), rest.Row(p))
		for i, v := range row {
			dense.Axpy(rest.Row(i), -v, row)
		}
	}
}

// Square sets dst to rᵀr.
func (c *Cone) Square(dst, r []float64) {
	for i, v := range r[:c.linear] {
		dst[i] = v * v
	}
	c.dst, c.x = dst, r
	c.each((*group).square, 0)
}

func (g *group) square(b *block, team *dense.Team) {
	team.Syrk(b.of(g.dst), 1, b.of(g.x), 0)
	dense.Mirror(b.of(g.dst))
}

// Stretch sets the factor r to r·(I + d)·support.
func (c *Cone) Stretch(r, d, support []float64) {
	for i, v := range d[:c.linear] {
		r[i] *= (1 + v) * support[i]
	}
	c.dst, c.d, c.w = r, d, support
	c.each((*group).stretch, 0)
}

func (g *group) stretch(b *block, team *dense.Team) {
	r, stretched := b.of(g.dst), b.in(g.a)
	copy(stretched.Data, r.Data)
	team.Gemm(stretched, 1, r, b.of(g.d), 1)
	team.Gemm(r, 1, stretched, b.of(g.w), 0)
}
