// Package schur assembles the Schur complement M = A*·H·A of an interior-point
// iteration, where H(X) = sym(Z·X·W) and W is the inverse of the slack.
//
// A block is first paired form by form, B[f,g] = ⟨E_g, Z·E_f·W⟩, and then
// carried to the unknowns as GᵀBG, where the rows of G are the forms. B is
// never stored: its rows are made a round at a time, multiplied by G at once,
// and added to the rows of M. Threads share out the forms in the first half of
// a round and the rows of M in the second, so every sum has a fixed order.
//
// If the program has a basis, M is assembled in the blocks' own unknowns, where
// G is sparse, and projected afterwards.
package schur

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

const (
	// A round has at least roundForms forms for each thread, and then as many
	// as keep its rows within roundSize elements a thread: about what a
	// second-level cache holds.
	roundForms = 64
	roundSize  = 48 << 10
	// bandRows is the number of rows of M in one part of a round's second half.
	bandRows = 64
)

// Complement assembles the Schur complement of one program, time after time.
type Complement struct {
	// Matrix holds the result in its upper triangle.
	Matrix dense.Matrix

	team       *dense.Team
	inner      dense.Matrix // the blocks' part; Matrix itself if there is no basis
	linear     linearPart
	projection *projection
	rounds     []round
	rows       []float64 // the current round's rows of B·G
	scratch    []scratch
	z, w       []float64

	// A program with frames is assembled without them, at the expanded points.
	framed         *lmi.Program
	wholeZ, wholeW []float64
}

// round is a set of batches whose rows are held at once.
type round struct {
	*Complement
	batches []batch
	pieces  []piece
	cost    float64
}

// piece is the part of one block that falls in a round.
type piece struct {
	*plan
	out     int            // where its rows start in Complement.rows
	columns *sparse.Matrix // the transpose of its forms
}

// New plans the assembly and takes all the memory that it needs.
func New(p *lmi.Program, team *dense.Team) *Complement {
	c := &Complement{Matrix: square(len(p.Cost)), team: team, linear: newLinearPart(p.Linear)}
	if whole, length := p.Unframed(); whole != nil {
		c.framed, c.wholeZ, c.wholeW = p, dense.Allocate(length), dense.Allocate(length)
		p = whole
	}
	c.inner = c.Matrix
	if p.Basis != nil {
		c.inner = square(p.Inner())
		c.projection = newProjection(c.Matrix, c.inner, p.Basis, team.Size())
	}
	size := c.schedule(p)
	for range team.Size() {
		c.scratch = append(c.scratch, size.allocate())
	}
	return c
}

// square returns a matrix whose rows start on cache lines, and fall in
// different cache sets.
func square(n int) dense.Matrix {
	stride := dense.Aligned(n) | dense.Lanes
	return dense.Matrix{Rows: n, Cols: n, Stride: stride, Data: dense.Allocate(n * stride)}
}

// padded views data as a matrix whose rows are whole cache lines apart.
func padded(rows, cols int, data []float64) dense.Matrix {
	return dense.Matrix{Rows: rows, Cols: cols, Stride: dense.Aligned(cols), Data: data}
}

// schedule cuts the blocks into batches and the batches into rounds.
func (c *Complement) schedule(p *lmi.Program) (size scratchSize) {
	var batches []batch
	offset, used, longest := p.Linear.Rows(), 0, 0
	for _, block := range p.Blocks {
		plan := newPlan(block, offset)
		offset += block.Size * block.Size
		for first := 0; first < plan.forms.Rows(); first += dense.Lanes {
			if threads := c.team.Size(); len(batches)*dense.Lanes >= roundForms*threads && used >= roundSize*threads {
				c.addRound(batches)
				batches, used = nil, 0
			}
			b := newBatch(plan, first)
			b.out = used
			used += (b.end - b.first) * dense.Aligned(plan.width)
			longest = max(longest, used)
			size.include(&b)
			batches = append(batches, b)
		}
	}
	c.addRound(batches)
	c.rows = dense.Allocate(longest)
	return size
}

func (c *Complement) addRound(batches []batch) {
	r := round{Complement: c, batches: batches}
	start := 0
	for i, b := range batches {
		r.cost += b.cost
		if i+1 < len(batches) && batches[i+1].plan == b.plan {
			continue
		}
		forms := b.forms.Slice(batches[start].first, b.end)
		r.pieces = append(r.pieces, piece{b.plan, batches[start].out, forms.Transpose()})
		r.cost += mappingCost(forms.Rows(), len(forms.Index), b.width)
		start = i + 1
	}
	c.rounds = append(c.rounds, r)
}

// Flops estimates the work of Assemble, in operations at the full speed of the kernels.
func (c *Complement) Flops() float64 {
	cycles := float64(c.inner.Rows) * float64(c.inner.Rows)
	for _, r := range c.rounds {
		cycles += r.cost
	}
	if c.projection != nil {
		cycles += c.projection.cost
	}
	return cycles * flopsPerCycle
}

// Assemble sets Matrix for the dual point z and the inverse slack w.
func (c *Complement) Assemble(z, w []float64) {
	if c.framed != nil {
		c.framed.Expand(c.wholeZ, z)
		c.framed.Expand(c.wholeW, w)
		z, w = c.wholeZ, c.wholeW
	}
	c.z, c.w = z, w
	c.team.Clear(c.inner)
	for i := range c.rounds {
		r := &c.rounds[i]
		team := c.team.For(r.cost * flopsPerCycle)
		team.Run(len(r.batches), (*pairing)(r))
		team.Run((c.inner.Rows+bandRows-1)/bandRows, (*adding)(r))
	}
	c.team.Fold(c.inner)
	if c.projection != nil && !c.team.Cancelled() {
		c.projection.run(c.team)
	}
	c.linear.add(c.Matrix, z, w, c.team)
}

// pairing is the first half of a round: each part is a batch.
type pairing round

func (r *pairing) Do(member *dense.Team, part int) {
	b := &r.batches[part]
	z, w := dense.Shape(b.size, b.size, r.z[b.offset:]), dense.Shape(b.size, b.size, r.w[b.offset:])
	b.compute(padded(b.end-b.first, b.width, r.rows[b.out:]), z, w, &r.scratch[member.Index()], member)
}

// adding is the second half of a round: each part is a band of rows of M.
type adding round

func (r *adding) Do(member *dense.Team, part int) {
	first, end := part*bandRows, (part+1)*bandRows
	for i := range r.pieces {
		p := &r.pieces[i]
		rows := padded(p.columns.Cols, p.width, r.rows[p.out:])
		if p.unknowns != nil {
			p.scatter(r.inner, rows, first, end, r.scratch[member.Index()].byUnknown[:p.width])
			continue
		}
		for j := first; j < min(end, p.width); j++ {
			if index, value := p.columns.Row(j); len(index) > 0 {
				dense.Combine(r.inner.Row(j)[:p.width], 1, rows, index, value)
			}
		}
	}
}

// scatter adds a piece with local numbers to the rows first:end of m.
func (p *piece) scatter(m, rows dense.Matrix, first, end int, sum []float64) {
	j, _ := slices.BinarySearch(p.unknowns, int32(first))
	for ; j < p.width && int(p.unknowns[j]) < end; j++ {
		index, value := p.columns.Row(j)
		if len(index) == 0 {
			continue
		}
		dense.Combine(sum, 0, rows, index, value)
		row := m.Row(int(p.unknowns[j]))
		for k, col := range p.unknowns {
			row[col] += sum[k]
		}
	}
}
