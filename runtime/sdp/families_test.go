package sdp_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blv-lang/blv/runtime/sdp"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func normals(random *rand.Rand, n int, scale float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = scale * random.NormFloat64()
	}
	return v
}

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
	y, s, z, identity := normals(random, unknowns, 1), make([]float64, len(positions)), make([]float64, len(positions)), make([]float64, len(positions))
	for k, at := range positions {
		if at.row == at.col {
			identity[k], [][]float64{s, z}[at.row%2][k] = 1, 0.5+random.Float64()
		}
	}
	matrices := [][]float64{floats.ScaleTo(make([]float64, len(s)), -1, s)}
	for i := range unknowns {
		f := normals(random, len(positions), 1)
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

// rescale multiplies each unknown and each block by a factor between 1/most and most.
func rescale(random *rand.Rand, p *sdp.Problem, most float64) {
	draw := func() float64 { return math.Pow(most, 2*random.Float64()-1) }
	units := []float64{1}
	for i := range p.Cost {
		units = append(units, draw())
		p.Cost[i] *= units[i+1]
	}
	for _, b := range p.Blocks {
		factor := draw()
		for k, e := range b.Entries {
			b.Entries[k].Value *= factor * units[e.Matrix]
		}
	}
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

// lyapunov is a stability test from control theory, whose Schur complement
// becomes singular to working precision some steps before the end: minimise t
// where P ⪰ I, D is diagonal, and [−PA−AᵀP−CᵀDC, −PB; −BᵀP, D] + t·I ⪰ 0.
func lyapunov(random *rand.Rand, n int) *sdp.Problem {
	p := &sdp.Problem{Blocks: []sdp.Block{{Size: 2 * n}, {Size: n}}}
	add := func(block, row, col int, value float64) {
		p.Blocks[block].Entries = append(p.Blocks[block].Entries, sdp.Entry{len(p.Cost), row, col, value})
	}
	ab, c := make([][]float64, n), make([][]float64, n)
	for i := range n {
		ab[i], c[i] = normals(random, 2*n, 50), normals(random, n, 50)
		add(1, i, i, 1)
	}
	for _, at := range upperTriangle(0, p.Blocks[1]) {
		p.Cost = append(p.Cost, 0)
		add(1, at.row, at.col, 1)
		for _, pair := range slices.Compact([][2]int{{at.row, at.col}, {at.col, at.row}}) {
			for col, v := range ab[pair[1]] {
				add(0, pair[0], col, -v)
			}
			add(0, pair[0], pair[0], -ab[pair[1]][pair[0]])
		}
	}
	for k := range n {
		p.Cost = append(p.Cost, 0)
		add(0, n+k, n+k, 1)
		for _, at := range upperTriangle(0, p.Blocks[1]) {
			add(0, at.row, at.col, -c[k][at.row]*c[k][at.col])
		}
	}
	p.Cost = append(p.Cost, 1)
	for i := range 2 * n {
		add(0, i, i, 1)
	}
	return p
}

// withOnes adds 1 to every entry of one matrix.
func withOnes(b sdp.Block, matrix int) sdp.Block {
	for _, at := range upperTriangle(0, b) {
		b.Entries = append(b.Entries, sdp.Entry{matrix, at.row, at.col, 1})
	}
	return b
}
