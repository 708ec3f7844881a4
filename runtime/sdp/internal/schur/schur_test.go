package schur

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/internal/dense"
	"github.com/blv-lang/blv/runtime/sdp/internal/lmi"
	"github.com/blv-lang/blv/runtime/sdp/internal/sparse"
)

// randomRows has the given number of entries in each row.
func randomRows(random *rand.Rand, rows, cols, entries int) *sparse.Matrix {
	m := sparse.New(cols, rows, rows*entries)
	for range rows {
		for _, j := range slices.Sorted(slices.Values(random.Perm(cols)[:entries])) {
			m.Add(int32(j), random.NormFloat64())
		}
		m.EndRow()
	}
	return m
}

// randomBlock deals the upper triangle out to the forms.
func randomBlock(random *rand.Rand, size int, forms *sparse.Matrix) lmi.Block {
	b := lmi.Block{Size: size, Forms: forms}
	for row := range int32(size) {
		for col := row; col < int32(size); col++ {
			b.Cells = append(b.Cells, dense.Cell{Row: row, Col: col, Group: int32(len(b.Cells) % forms.Rows()), Weight: random.NormFloat64()})
		}
	}
	return b
}

// randomProgram has a block for each way of pairing forms. With no entries in a
// row of the basis, it has no basis.
func randomProgram(random *rand.Rand, unknowns, linearEntries, basisEntries int) *lmi.Program {
	p := &lmi.Program{Cost: make([]float64, unknowns), Linear: randomRows(random, 7, unknowns, linearEntries)}
	if basisEntries > 0 {
		p.Basis = randomRows(random, unknowns+20, unknowns, basisEntries)
	}
	for _, shape := range []struct{ size, forms, terms int }{{2, 3, 1}, {30, 230, 1}, {12, 2, 1}, {9, 20, 6}, {5, 15, 70}} {
		p.Blocks = append(p.Blocks, randomBlock(random, shape.size, randomRows(random, shape.forms, p.Inner(), shape.terms)))
	}
	return p
}

// randomPoint is symmetric in each block, and positive in the linear rows.
func randomPoint(random *rand.Rand, p *lmi.Program) (x []float64) {
	for range p.Linear.Rows() {
		x = append(x, random.Float64())
	}
	for _, b := range p.Blocks {
		m := dense.New(b.Size, b.Size)
		for i := range m.Data {
			m.Data[i] = random.NormFloat64()
		}
		dense.Mirror(m)
		x = append(x, m.Data...)
	}
	return x
}

// byDefinition returns row i of the complement: A*(sym(Z·A(e_i)·W)).
func byDefinition(p *lmi.Program, z, w []float64, i int) []float64 {
	op, row, x := lmi.NewOperator(p), make([]float64, len(p.Cost)), make([]float64, len(z))
	row[i] = 1
	op.Apply(x, row)
	at := p.Linear.Rows()
	for k := range at {
		x[k] *= z[k] * w[k]
	}
	for _, b := range p.Blocks {
		of := func(v []float64) *mat.Dense { return mat.NewDense(b.Size, b.Size, v[at:][:b.Size*b.Size]) }
		var half mat.Dense
		half.Product(of(z), of(x), of(w))
		half.Scale(0.5, &half)
		of(x).Add(&half, half.T())
		at += b.Size * b.Size
	}
	op.Adjoint(row, x)
	return row
}

func TestEveryMethodAgreesWithTheDefinition(t *testing.T) {
	const unknowns = 150
	random, used := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for threads, entries := range [][2]int{{5, 0}, {100, 0}, {2, 1}, {5, unknowns}} {
		p := randomProgram(random, unknowns, entries[0], entries[1])
		team := dense.NewTeam(t.Context(), threads)
		defer team.Close()
		c, z, w := New(p, team), randomPoint(random, p), randomPoint(random, p)
		c.Assemble(w, z) // what one assembly leaves behind must not reach the next
		c.Assemble(z, w)
		for i := range unknowns {
			want := byDefinition(p, z, w, i)
			for j := i; j < unknowns; j++ {
				if got := c.Matrix.Row(i)[j]; !(math.Abs(got-want[j]) <= 1e-11*(1+dense.MaxAbs(want))) {
					t.Fatalf("entries %v: (%d, %d) is %v, want %v", entries, i, j, got, want[j])
				}
			}
		}
		for _, r := range c.rounds {
			for _, b := range r.batches {
				used[fmt.Sprint("method ", b.method)], used[fmt.Sprint("scattered ", b.unknowns != nil)] = true, true
			}
		}
		if c.projection != nil {
			used[fmt.Sprint("dense projection ", c.projection.columns == nil)] = true
		}
	}
	if len(used) != 7 {
		t.Errorf("the programs reach only %v", used)
	}
}
