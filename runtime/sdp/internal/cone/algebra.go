package cone

import "github.com/blv-lang/blv/runtime/internal/dense"

// Invert sets dst to the inverse of x, and reports whether x is in the interior.
func (c *Cone) Invert(dst, x []float64) bool {
	for i, v := range x[:c.linear] {
		if !(v > 0) {
			return false
		}
		dst[i] = 1 / v
	}
	c.dst, c.x = dst, x
	return c.each((*group).invert, 1) > 0 && !c.team.Cancelled()
}

func (g *group) invert(b *block, team *dense.Team) {
	if g.check(b, team); g.step > 0 {
		team.Invert(b.of(g.dst), b.in(g.b), b.in(g.a))
	}
}

// Interior reports whether every linear row of x is positive and every block
// has a Cholesky factor.
func (c *Cone) Interior(x []float64) bool {
	for _, v := range x[:c.linear] {
		if !(v > 0) {
			return false
		}
	}
	c.x = x
	return c.each((*group).check, 1) > 0 && !c.team.Cancelled()
}

// check leaves the block's factor in g.a, or sets the step to zero.
func (g *group) check(b *block, team *dense.Team) {
	copy(g.a, b.of(g.x).Data)
	if !team.Cholesky(b.in(g.a)) {
		g.step = 0
	}
}

// Sandwich sets dst to the symmetric part of x·d·w, where d is a change of the
// slack, and so is zero wherever all the program's matrices are.
func (c *Cone) Sandwich(dst, x, d, w []float64) {
	c.sandwichRows(dst, x, d, w)
	c.each((*group).sandwich, 0)
}

// SandwichSeen is Sandwich for a result that will only meet the program's
// matrices: it may leave zeros wherever they all are zero.
func (c *Cone) SandwichSeen(dst, x, d, w []float64) {
	c.sandwichRows(dst, x, d, w)
	c.each((*group).sandwichSeen, 0)
}

func (c *Cone) sandwichRows(dst, x, d, w []float64) {
	c.dst, c.x, c.d, c.w = dst, x, d, w
	for i := range c.linear {
		dst[i] = x[i] * d[i] * w[i]
	}
}

func (g *group) sandwich(b *block, team *dense.Team) {
	dx, product, dst := b.in(g.a), b.in(g.b), b.of(g.dst)
	if b.pattern != nil {
		b.pattern.multiply(dx, b.of(g.d), b.of(g.x))
	} else {
		team.Gemm(dx, 1, b.of(g.d), b.of(g.x), 0)
	}
	team.GemmT(product, 0.5, dx, b.of(g.w), 0)
	dense.Transpose(dst, product)
	dense.Axpy(dst.Data, 1, product.Data)
}

func (g *group) sandwichSeen(b *block, team *dense.Team) {
	if b.pattern == nil {
		g.sandwich(b, team)
		return
	}
	dx, xd := b.in(g.a), b.in(g.b)
	b.pattern.multiply(dx, b.of(g.d), b.of(g.x))
	dense.Transpose(xd, dx)
	b.pattern.sample(b.of(g.dst), xd, b.of(g.w))
}
