package simplex

import (
	"fmt"
	"testing"
)

func BenchmarkTiny(b *testing.B) {
	model := denseProgram(seeded(1), 5, 5)
	for b.Loop() {
		model.Clone().Solve(b.Context(), noLimits)
	}
}

// BenchmarkWarm branches on a basic column, from a checkpoint or from a basis.
func BenchmarkWarm(b *testing.B) {
	for _, c := range []struct {
		name string
		lp   *LP
	}{
		{"dense40x60", denseProgram(seeded(1), 40, 60)},
		{"dense150x200", denseProgram(seeded(1), 150, 200)},
		{"grid4", interdiction(seeded(1), 4)},
		{"grid8", interdiction(seeded(1), 8)},
	} {
		lp := c.lp
		lp.Solve(b.Context(), noLimits)
		var branches []Entry
		for j, x := range lp.X() {
			if lp.ColumnBasic(j) && x > 0 {
				branches = append(branches, Entry{j, x / 2})
			}
		}
		basis := lp.Basis()
		lp.Save()
		for _, from := range []string{"checkpoint", "basis"} {
			b.Run(c.name+"/"+from, func(b *testing.B) {
				before, k := lp.Iterations(), 0
				for ; b.Loop(); k++ {
					lp.Restore()
					if from == "basis" {
						lp.SetBasis(basis)
					}
					branch := branches[k%len(branches)]
					lp.SetBounds(branch.Column, 0, branch.Value)
					lp.Solve(b.Context(), noLimits)
				}
				b.ReportMetric(float64(lp.Iterations()-before)/float64(k), "pivots/op")
			})
		}
	}
}

func BenchmarkColdGrid(b *testing.B) {
	for _, side := range []int{30, 48} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			model := interdiction(seeded(1), side)
			for b.Loop() {
				lp := model.Clone()
				if status := lp.Solve(b.Context(), noLimits); status != Optimal {
					b.Fatal(status)
				}
				b.ReportMetric(float64(lp.Iterations()), "pivots/op")
			}
		})
	}
}
