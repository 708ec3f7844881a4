package sdp_test

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/sdp"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// planted returns a random problem that ends with the given status, and its
// optimum if it has one. A negative size stands for a diagonal block.
//
// It draws a point y and complementary diagonal matrices S and Z, and then
// fits the data to make them an optimal pair, or Z or y a ray.
func planted(random *rand.Rand, status sdp.Status, unknowns int, sizes ...int) (*sdp.Problem, float64) {
	var positions []position
	p := &sdp.Problem{Cost: make([]float64, unknowns), Blocks: make([]sdp.Block, len(sizes))}
	for i, size := range sizes {
		p.Blocks[i] = sdp.Block{Size: max(size, -size), Diagonal: size < 0}
		positions = append(positions, upperTriangle(i, p.Blocks[i])...)
	}
	draw := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		return v
	}
	y, s, z, identity := draw(unknowns), make([]float64, len(positions)), make([]float64, len(positions)), make([]float64, len(positions))
	for k, at := range positions {
		if at.row == at.col {
			identity[k], [][]float64{s, z}[at.row%2][k] = 1, 0.5+random.Float64()
		}
	}
	matrices := [][]float64{floats.ScaleTo(make([]float64, len(s)), -1, s)}
	for i := range unknowns {
		f := draw(len(positions))
		if status == sdp.PrimalInfeasible {
			floats.AddScaled(f, -floats.Dot(f, z)/floats.Dot(z, z), z)
			p.Cost[i] = floats.Dot(f, identity)
		} else {
			p.Cost[i] = floats.Dot(f, z)
		}
		floats.AddScaled(matrices[0], y[i], f)
		matrices = append(matrices, f)
	}
	optimum := floats.Dot(p.Cost, y)
	switch status {
	case sdp.PrimalInfeasible:
		floats.Add(matrices[0], z)
	case sdp.DualInfeasible:
		// One more unknown adds S + Z, once the first has moved by 1 as well.
		last := floats.AddTo(make([]float64, len(s)), s, z)
		floats.Sub(last, matrices[1])
		matrices, p.Cost = append(matrices, last), append(p.Cost, -p.Cost[0]-1)
	}
	for i, f := range matrices {
		for k, at := range positions {
			b := &p.Blocks[at.block]
			b.Entries = append(b.Entries, sdp.Entry{Matrix: i, Row: at.row, Col: at.col, Value: f[k]})
		}
	}
	return p, optimum
}

type position struct{ block, row, col int }

func upperTriangle(number int, b sdp.Block) (positions []position) {
	for col := range b.Size {
		for row := range col + 1 {
			if row == col || !b.Diagonal {
				positions = append(positions, position{number, row, col})
			}
		}
	}
	return positions
}

// cycleTheta gives the Lovász number of a cycle.
func cycleTheta(n int) *sdp.Problem {
	cost, b := make([]float64, n+1), sdp.Block{Size: n}
	cost[n] = 1
	for i := range n {
		b.Entries = append(b.Entries, sdp.Entry{n + 1, i, i, 1}, sdp.Entry{i + 1, i, (i + 1) % n, 1})
	}
	return &sdp.Problem{Cost: cost, Blocks: []sdp.Block{withOnes(b, 0)}}
}

// cycleCut is the relaxation of the largest cut of a cycle whose edges have the given weight.
func cycleCut(n int, weight float64) *sdp.Problem {
	cost, b := make([]float64, n), sdp.Block{Size: n}
	for i := range n {
		cost[i] = 1
		b.Entries = append(b.Entries, sdp.Entry{i + 1, i, i, 1}, sdp.Entry{0, i, i, weight / 2}, sdp.Entry{0, i, (i + 1) % n, -weight / 4})
	}
	return &sdp.Problem{Cost: cost, Blocks: []sdp.Block{b}}
}

// cycleBisection is the relaxation of the least cut of a cycle into halves, negated.
func cycleBisection(n int) *sdp.Problem {
	p := cycleCut(n, -1)
	p.Cost, p.Blocks[0] = append(p.Cost, 0), withOnes(p.Blocks[0], n+1)
	return p
}

// withOnes adds 1 to every entry of one matrix.
func withOnes(b sdp.Block, matrix int) sdp.Block {
	for _, at := range upperTriangle(0, b) {
		b.Entries = append(b.Entries, sdp.Entry{matrix, at.row, at.col, 1})
	}
	return b
}
