package exact_test

import (
	"math/rand/v2"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func rowAt(row []exact.Entry, x []poly.Rat) (sum poly.Rat) {
	for _, e := range row {
		sum = sum.Add(e.Value.Mul(x[e.Column]))
	}
	return sum
}

func TestSolveMeetsEverySystemThatHasASolution(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		n, m := 1+r.IntN(24), 1+r.IntN(24)
		hidden, guess := make([]poly.Rat, n+1), make([]poly.Rat, n+1)
		for j := range hidden {
			hidden[j], guess[j] = poly.Frac(r.Int64N(19)-9, 1+r.Int64N(5)), poly.Int(r.Int64N(100))
		}
		rows, targets := make([][]exact.Entry, m), make([]poly.Rat, m)
		for i := range rows {
			for range r.IntN(1 + int(seed%30)) {
				rows[i] = append(rows[i], exact.Entry{Column: r.IntN(n), Value: poly.Frac(r.Int64N(41)-20, 1+r.Int64N(3))})
			}
			targets[i] = rowAt(rows[i], hidden)
		}
		x, consistent := exact.Solve(rows, targets, guess)
		if !consistent || !x[n].Equal(guess[n]) {
			t.Fatalf("seed %d: consistent is %v, and the free column went from %v to %v", seed, consistent, guess[n], x[n])
		}
		for i, row := range rows {
			if got := rowAt(row, x); !got.Equal(targets[i]) {
				t.Fatalf("seed %d: row %d is %v, not %v", seed, i, got, targets[i])
			}
		}
		sum := append(append([]exact.Entry{}, rows[0]...), rows[m-1]...)
		if _, consistent := exact.Solve(append(rows, sum), append(targets, rowAt(sum, hidden).Add(poly.Int(1))), guess); consistent {
			t.Fatalf("seed %d: a contradiction went unnoticed", seed)
		}
	}
}
