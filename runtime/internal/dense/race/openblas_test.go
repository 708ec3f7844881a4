//go:build linux && (amd64 || arm64)

package race

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/cpu"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

type openBLAS struct {
	gemm     func(order, transA, transB, m, n, k int32, alpha float64, a *float64, lda int32, b *float64, ldb int32, beta float64, c *float64, ldc int32)
	cholesky func(triangle string, n *int32, a *float64, lda, info *int32)
}

func load(b *testing.B) openBLAS {
	// OpenBLAS falls back to slow kernels on a processor newer than itself.
	if cpu.X86.HasAVX512DQ {
		b.Setenv("OPENBLAS_CORETYPE", "SkylakeX")
	} else if cpu.X86.HasAVX2 {
		b.Setenv("OPENBLAS_CORETYPE", "Haswell")
	}
	library, err := purego.Dlopen("libopenblas.so.0", purego.RTLD_NOW)
	if err != nil {
		b.Skip(err)
	}
	var peer openBLAS
	var setThreads func(int32)
	var kernels func() string
	purego.RegisterLibFunc(&peer.gemm, library, "cblas_dgemm")
	purego.RegisterLibFunc(&peer.cholesky, library, "dpotrf_")
	purego.RegisterLibFunc(&setThreads, library, "openblas_set_num_threads")
	purego.RegisterLibFunc(&kernels, library, "openblas_get_corename")
	setThreads(int32(runtime.GOMAXPROCS(0)))
	fmt.Println("OpenBLAS kernels:", kernels())
	return peer
}

func positiveDefinite(n int) dense.Matrix {
	random, a := rand.New(rand.NewPCG(1, 1)), dense.New(n, n)
	for i := range n {
		for j := range n {
			a.Row(i)[j] = random.Float64()
		}
		a.Row(i)[i] += float64(n)
	}
	dense.Mirror(a)
	return a
}

// race alternates two implementations of flops·n³, and reports the best round of each.
func race(b *testing.B, flops float64, ours func(team *dense.Team, a, out dense.Matrix), theirs func(a, out dense.Matrix)) {
	const flopsPerRound, spinDown = 2e9, 150 * time.Millisecond
	for _, n := range []int{45, 84, 165, 500, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			team := dense.NewTeam(b.Context(), runtime.GOMAXPROCS(0))
			defer team.Close()
			a, ourOut, theirOut := positiveDefinite(n), dense.New(n, n), dense.New(n, n)
			work := flops * math.Pow(float64(n), 3)
			calls := int(math.Ceil(flopsPerRound / work))
			rate := func(call func()) float64 {
				time.Sleep(spinDown) // the other's idle threads would take a core
				started := time.Now()
				for range calls {
					call()
				}
				return work * float64(calls) / float64(time.Since(started).Nanoseconds())
			}
			var ourRate, theirRate float64
			for b.Loop() {
				ourRate = max(ourRate, rate(func() { ours(team, a, ourOut) }))
				theirRate = max(theirRate, rate(func() { theirs(a, theirOut) }))
			}
			if got, want := ourOut.Row(n - 1)[n-1], theirOut.Row(n - 1)[n-1]; math.Abs(got-want) > 1e-10*want {
				b.Fatalf("the last entry is %v, and %v by OpenBLAS", got, want)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ourRate, "GFLOP/s")
			b.ReportMetric(theirRate, "OpenBLAS-GFLOP/s")
			b.ReportMetric(ourRate/theirRate, "ratio")
		})
	}
}

func BenchmarkGemm(b *testing.B) {
	const rowMajor, asItIs = 101, 111
	peer := load(b)
	race(b, 2, func(team *dense.Team, a, out dense.Matrix) { team.Gemm(out, 1, a, a, 0) },
		func(a, out dense.Matrix) {
			n := int32(a.Rows)
			peer.gemm(rowMajor, asItIs, asItIs, n, n, n, 1, &a.Data[0], n, &a.Data[0], n, 0, &out.Data[0], n)
		})
}

// Both times include a copy of the matrix.
func BenchmarkCholesky(b *testing.B) {
	peer := load(b)
	race(b, 1.0/3, func(team *dense.Team, a, out dense.Matrix) {
		copy(out.Data, a.Data)
		team.Cholesky(out)
	}, func(a, out dense.Matrix) {
		copy(out.Data, a.Data)
		n, info := int32(a.Rows), int32(0)
		peer.cholesky("L", &n, &out.Data[0], &n, &info) // by columns, so our upper triangle
	})
}
