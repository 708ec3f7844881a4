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
	lines, rays []vector
	normals     []vector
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
		for _, others := range [][]vector{c.lines, c.rays} {
			for k, d := range others {
				others[k] = d.plus(normal.dot(d).Neg(), crossing)
			}
		}
		if !equality {
			c.rays = append(c.rays, crossing)
		}
	} else {
		c.rays = c.cutRays(normal, equality)
	}
	c.normals = append(c.normals, normal)
}

func (c *cone) cutRays(normal vector, equality bool) []vector {
	limit := 3*len(normal) + 8
	var kept []vector
	slopes, tight := make([]poly.Rat, len(c.rays)), make([][]bool, len(c.rays))
	for i, ray := range c.rays {
		slopes[i] = normal.dot(ray)
		if sign := slopes[i].Sign(); sign == 0 || (sign > 0 && !equality) {
			kept = append(kept, ray)
		}
		for _, earlier := range c.normals {
			tight[i] = append(tight[i], earlier.dot(ray).Sign() == 0)
		}
	}
	for i, up := range c.rays {
		for k, down := range c.rays {
			if len(kept) < limit && slopes[i].Sign() > 0 && slopes[k].Sign() < 0 && areAdjacent(tight, i, k) {
				kept = append(kept, down.plus(slopes[k].Quo(slopes[i]).Neg(), up))
			}
		}
	}
	return kept
}

// areAdjacent reports whether no third ray lies on every face that rays i and k share.
func areAdjacent(tight [][]bool, i, k int) bool {
	for third, faces := range tight {
		covers := third != i && third != k
		for face := 0; covers && face < len(faces); face++ {
			covers = faces[face] || !tight[i][face] || !tight[k][face]
		}
		if covers {
			return false
		}
	}
	return true
}
