package sign

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/sdp"
)

// program is the SDP for a certificate. Its linear equations are solved exactly
// beforehand, and its unknowns are the weights of the kernel's vectors.
type program struct {
	meter   *work.Meter
	blocks  []block
	entries []entry
	kernel  []exact.Vector // over the entries
}

func (c *Cone) newProgram(blocks []block, s Space) *program {
	p := &program{meter: c.meter, blocks: blocks}
	for i, b := range blocks {
		for row, left := range b.basis {
			weighted := c.meter.Mul(b.weight, left)
			if b.free {
				p.entries = append(p.entries, entry{i, row, row, weighted})
				continue
			}
			for column, right := range b.basis[:row+1] {
				if column != row {
					right = right.Scale(poly.Int(2))
				}
				p.entries = append(p.entries, entry{i, row, column, c.meter.Mul(weighted, right)})
			}
		}
	}
	equations := exact.NewEchelon(c.meter)
	for i, e := range p.entries {
		column := equations.Reduce(s.Residue(e.poly).Tagged(i))
		if equations.Insert(column) || c.meter.Spent() {
			continue
		}
		combination := slices.Clone(column)
		for k := range combination {
			combination[k].Column = exact.Tag(combination[k].Column)
		}
		p.kernel = append(p.kernel, exact.Sum(combination))
	}
	return p
}

// solve returns a solution deep inside the feasible set, or else one that maximizes γ.
func (p *program) solve(maximize bool) (solution []float64, solved bool) {
	const workPerUnknownSquared = 4 // of a whole solve, which runs on fast kernels
	n := len(p.kernel)
	if n == 0 || !p.meter.Spend(workPerUnknownSquared*n*n) {
		return nil, false
	}
	problem := sdp.Problem{Cost: make([]float64, n), Blocks: make([]sdp.Block, len(p.blocks))}
	trace := sdp.Equality{Index: make([]int, n), Value: make([]float64, n), Target: 1}
	for i, vector := range p.kernel {
		trace.Index[i] = i
		if maximize {
			problem.Cost[i] = -vector.At(gamma).Float()
		}
		for _, v := range vector {
			e := p.entries[v.Column]
			if p.blocks[e.block].free {
				continue
			}
			b := &problem.Blocks[e.block]
			b.Size = len(p.blocks[e.block].basis)
			b.Entries = append(b.Entries, sdp.Entry{Matrix: i + 1, Row: e.row, Col: e.column, Value: v.Value.Float()})
			if e.row == e.column {
				trace.Value[i] += v.Value.Float()
			}
		}
	}
	problem.Equalities = []sdp.Equality{trace}
	result, err := sdp.Solve(p.meter.Context(), &problem, sdp.Settings{Threads: 1})
	if err != nil || result.Status != sdp.Optimal && result.Status != sdp.NearOptimal {
		return nil, false
	}
	const largest = 1e9 // what rounding can scale within a machine word
	return result.Y, !slices.ContainsFunc(result.Y, func(y float64) bool { return !(math.Abs(y) < largest) })
}

// face drops the members of the bases whose diagonal entries vanish at the
// centre, and so everywhere. Only a Gram matrix of full rank survives rounding.
func (p *program) face(centre []float64) (blocks []block, reduced bool) {
	values := make([]float64, len(p.entries))
	for i, vector := range p.kernel {
		for _, v := range vector {
			values[v.Column] += centre[i] * v.Value.Float()
		}
	}
	for _, b := range p.blocks {
		blocks = append(blocks, block{weight: b.weight, free: b.free})
	}
	for i, e := range p.entries {
		switch b := p.blocks[e.block]; {
		case e.row != e.column:
		case b.free || values[i] > negligible:
			blocks[e.block].basis = append(blocks[e.block].basis, b.basis[e.row])
		default:
			reduced = true
		}
	}
	return blocks, reduced
}
