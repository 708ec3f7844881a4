// Package cone does the matrix algebra of an interior-point iteration on the
// flat vectors of an lmi.Program: linear rows first, then each block in full.
//
// Small blocks are dealt out to the threads in fixed groups; a large block has
// all the threads to itself.
package cone

import (
	"cmp"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
)

// largeBlock is the size from which the kernels share a block out well.
const largeBlock = 192

// Cone is a product of half-lines and semidefinite cones.
type Cone struct {
	// Degree is the number of rows in all; Len is the length of a vector.
	Degree, Len int
	// ProductFlops is the work of one matrix product in every block.
	ProductFlops float64

	linear int
	team   *dense.Team
	groups []group // dealt out to the threads
	large  group

	// The operation under way and its operands.
	operation    func(*group, *block, *dense.Team)
	dst, x, d, w []float64
	negligible   float64
}

// group is a set of blocks that one thread works through.
type group struct {
	*Cone
	blocks []block
	a, b   []float64 // scratch, as large as any of the blocks
	load   float64
	step   float64 // the result of an operation that finds one
}

type block struct {
	size, offset int
	pattern      *pattern // nil unless the slack is sparse
}

func (b *block) of(v []float64) dense.Matrix { return dense.Shape(b.size, b.size, v[b.offset:]) }

func (b *block) in(scratch []float64) dense.Matrix { return dense.Shape(b.size, b.size, scratch) }

// New returns the cone of a program.
func New(p *lmi.Program, team *dense.Team) *Cone {
	rows := p.Linear.Rows()
	c := &Cone{Degree: rows, Len: rows, linear: rows, team: team}
	blocks, dealt := make([]block, len(p.Blocks)), 0.0
	for i, b := range p.Blocks {
		blocks[i] = block{b.Size, c.Len, newPattern(b, p.Constant[c.Len:])}
		c.Degree += b.Size
		c.Len += b.Size * b.Size
		c.ProductFlops += productFlops(b.Size)
		if b.Size < largeBlock {
			dealt += productFlops(b.Size)
		}
	}
	c.large.Cone = c
	c.groups = slices.Repeat([]group{{Cone: c}}, team.For(dealt).Size())
	slices.SortStableFunc(blocks, func(a, b block) int { return cmp.Compare(b.size, a.size) })
	for _, b := range blocks {
		c.groupFor(b).add(b)
	}
	return c
}

// productFlops allows for the overhead of a small product.
func productFlops(size int) float64 {
	n := float64(size + 8)
	return 2 * n * n * n
}

func (c *Cone) groupFor(b block) *group {
	if b.size >= largeBlock {
		return &c.large
	}
	lightest := &c.groups[0]
	for i := range c.groups {
		if c.groups[i].load < lightest.load {
			lightest = &c.groups[i]
		}
	}
	return lightest
}

func (g *group) add(b block) {
	if n := b.size * b.size; len(g.a) < n {
		g.a, g.b = dense.Allocate(n), dense.Allocate(n)
	}
	g.blocks = append(g.blocks, b)
	g.load += productFlops(b.size)
}

// each applies an operation to every block. Every group starts from the given
// step, and the least that any ends with is returned.
func (c *Cone) each(operation func(*group, *block, *dense.Team), step float64) float64 {
	c.operation = operation
	c.large.step = step
	c.large.run(c.team)
	step = c.large.step
	for i := range c.groups {
		c.groups[i].step = step
	}
	c.team.Run(len(c.groups), (*dealing)(c))
	for i := range c.groups {
		step = min(step, c.groups[i].step)
	}
	return step
}

// dealing is the task whose parts are the groups.
type dealing Cone

func (c *dealing) Do(member *dense.Team, part int) { c.groups[part].run(member) }

func (g *group) run(team *dense.Team) {
	for i := range g.blocks {
		g.operation(g, &g.blocks[i], team)
	}
}
