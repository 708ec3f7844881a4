package machine

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

type vector []poly.Rat

func (a vector) dot(b vector) poly.Rat {
	var sum poly.Rat
	for i, c := range a {
		if c.Sign() != 0 {
			sum = sum.Add(c.Mul(b[i]))
		}
	}
	return sum
}

// plus returns a + c·b.
func (a vector) plus(c poly.Rat, b vector) vector {
	if c.Sign() == 0 {
		return a
	}
	sum := make(vector, len(a))
	for i := range a {
		sum[i] = a[i].Add(c.Mul(b[i]))
	}
	return sum
}

func (a vector) times(c poly.Rat) vector { return make(vector, len(a)).plus(c, a) }

// along returns Σ a[i]·gradient[i].
func (a vector) along(gradient []poly.Poly) poly.Poly {
	terms := make([]poly.Poly, len(a))
	for i, c := range a {
		terms[i] = gradient[i].Scale(c)
	}
	return poly.Sum(terms...)
}

// cone holds directions d with normal·d ≥ 0 for every normal cut so far: lines
// that span its lineality space, and rays. It is the double description method,
// except that rays beyond a limit are dropped, which only weakens a relaxation.
type cone struct {
	lines []vector
	rays  []ray
	faces int // cut so far
}

// ray is a direction, and for each face whether it lies on it.
type ray struct {
	vector
	on []bool
}

func space(n int) *cone {
	c := &cone{}
	for i := range n {
		line := make(vector, n)
		line[i] = poly.Int(1)
		c.lines = append(c.lines, line)
	}
	return c
}

// cut keeps the directions with normal·d ≥ 0, or = 0.
func (c *cone) cut(normal vector, equality bool) {
	if i := slices.IndexFunc(c.lines, func(line vector) bool { return normal.dot(line).Sign() != 0 }); i >= 0 {
		crossing := c.lines[i].times(normal.dot(c.lines[i]).Inv())
		c.lines = slices.Delete(c.lines, i, i+1)
		slide := func(d vector) vector { return d.plus(normal.dot(d).Neg(), crossing) }
		for k, line := range c.lines {
			c.lines[k] = slide(line)
		}
		for k, r := range c.rays {
			c.rays[k] = ray{slide(r.vector), append(r.on, true)}
		}
		if !equality {
			c.rays = append(c.rays, ray{crossing, append(slices.Repeat([]bool{true}, c.faces), false)})
		}
	} else {
		c.rays = c.cutRays(normal, equality)
	}
	c.faces++
}

func (c *cone) cutRays(normal vector, equality bool) []ray {
	limit := 3*len(normal) + 8
	var kept []ray
	slopes := make([]poly.Rat, len(c.rays))
	for i, r := range c.rays {
		slopes[i] = normal.dot(r.vector)
		if sign := slopes[i].Sign(); sign == 0 || (sign > 0 && !equality) {
			kept = append(kept, ray{r.vector, append(r.on, sign == 0)})
		}
	}
	for i, up := range c.rays {
		for k, down := range c.rays {
			if len(kept) >= limit || slopes[i].Sign() <= 0 || slopes[k].Sign() >= 0 {
				continue
			}
			if shared, adjacent := c.edge(i, k); adjacent {
				kept = append(kept, ray{down.plus(slopes[k].Quo(slopes[i]).Neg(), up.vector), append(shared, true)})
			}
		}
	}
	return kept
}

// edge returns the faces that rays i and k share, and whether no third ray lies on them all.
func (c *cone) edge(i, k int) (shared []bool, adjacent bool) {
	shared = make([]bool, c.faces, c.faces+1)
	for face := range shared {
		shared[face] = c.rays[i].on[face] && c.rays[k].on[face]
	}
	for third, r := range c.rays {
		covers := third != i && third != k
		for face := 0; covers && face < c.faces; face++ {
			covers = r.on[face] || !shared[face]
		}
		if covers {
			return nil, false
		}
	}
	return shared, true
}
