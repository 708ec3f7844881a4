package dense

import (
	"fmt"
	"runtime"
	"testing"
)

// benchmarkSizes runs an operation of flops·n³ at the sizes of common moment
// blocks and at that of a large Schur complement, on all of GOMAXPROCS.
func benchmarkSizes(b *testing.B, flops float64, operation func(team *Team, a, out Matrix)) {
	for _, n := range []int{6, 10, 15, 28, 45, 84, 126, 165, 500, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			team, a := newTeam(b, runtime.GOMAXPROCS(0)), positiveDefinite(seeded(), n)
			out := clone(a)
			for b.Loop() {
				operation(team, a, out)
			}
			b.ReportMetric(flops*float64(n*n)*float64(n)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}

func BenchmarkGemm(b *testing.B) {
	benchmarkSizes(b, 2, func(team *Team, a, out Matrix) { team.Gemm(out, 1, a, a, 0) })
}

// The time includes a copy of the matrix.
func BenchmarkCholesky(b *testing.B) {
	benchmarkSizes(b, 1.0/3, func(team *Team, a, out Matrix) {
		copy(out.Data, a.Data)
		team.Cholesky(out)
	})
}
