package relax

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// lcp is the optimality conditions of a convex quadratic program, w = Mz + q, as a
// dictionary in exact arithmetic. For each index either w = 0 and z is free, or both
// are nonnegative and one is 0. It is solved by the criss-cross method (Klafszky and
// Terlaky, 1989), which is finite and needs no feasible start.
type lcp struct {
	// rows[i] gives the basic member of pair i in terms of the nonbasic members, and then a constant.
	rows     [][]poly.Rat
	free     []bool
	isZBasic []bool
	// work counts products of words, as a clock that is the same in every run.
	work int
}

// mostWork is some tenths of a second.
const mostWork = 20_000_000

// pivot makes the nonbasic member of column c basic in row r.
func (l *lcp) pivot(r, c int) {
	row := l.rows[r]
	inverse := row[c].Inv()
	var used []int
	for j := range row {
		if j == c {
			row[j], used = inverse, append(used, j)
		} else if row[j].Sign() != 0 {
			row[j], used = row[j].Mul(inverse).Neg(), append(used, j)
		}
	}
	for i, other := range l.rows {
		if rate := other[c]; i != r && rate.Sign() != 0 {
			words := 1 + (rate.BitLen()+inverse.BitLen())/64
			other[c], l.work = poly.Rat{}, l.work+len(used)*words*(words+min(words-1, 1)*40)
			for _, j := range used {
				other[j] = other[j].Add(rate.Mul(row[j]))
			}
		}
	}
}

// swap exchanges the members of pair i, and of pair j if that is another.
func (l *lcp) swap(i, j int) {
	l.pivot(i, j)
	if l.isZBasic[i] = !l.isZBasic[i]; i == j {
		return
	}
	l.pivot(j, i)
	l.isZBasic[j] = !l.isZBasic[j]
	l.rows[i], l.rows[j] = l.rows[j], l.rows[i]
	for _, row := range l.rows {
		row[i], row[j] = row[j], row[i]
	}
}

// solve returns -1 if there is a solution, or else a row that shows that there is none.
func (l *lcp) solve(ctx context.Context) (conflict int, finished bool) {
	n := len(l.rows)
	if conflict = l.freeFirst(); conflict >= 0 || l.work > mostWork {
		return conflict, conflict >= 0
	}
	for range 40*n + 1 {
		k := l.first(func(i int) bool { return l.rows[i][n].Sign() < 0 })
		if k < 0 || ctx.Err() != nil || l.work > mostWork {
			return -1, k < 0
		}
		j := k
		if l.rows[k][k].Sign() == 0 {
			j = l.first(func(j int) bool { return l.rows[k][j].Sign() > 0 })
		}
		switch {
		case j < 0:
			return k, true
		case j > k && l.rows[j][j].Sign() > 0:
			l.swap(j, j)
		default:
			l.swap(k, j)
		}
	}
	return -1, false
}

func (l *lcp) first(holds func(i int) bool) int {
	for i, free := range l.free {
		if !free && holds(i) {
			return i
		}
	}
	return -1
}

// freeFirst makes each free z basic, where it stays.
func (l *lcp) freeFirst() (conflict int) {
	n := len(l.rows)
	for i := range n {
		if !l.free[i] || l.isZBasic[i] || l.work > mostWork {
			continue
		}
		j := i
		if l.rows[i][i].Sign() == 0 {
			j = -1
			for k := range n {
				if l.rows[i][k].Sign() != 0 && (!l.free[k] || !l.isZBasic[k]) && (j < 0 || (l.free[k] && !l.free[j])) {
					j = k
				}
			}
		}
		if j >= 0 {
			l.swap(i, j)
		} else if l.rows[i][n].Sign() != 0 {
			return i
		}
	}
	return -1
}

// solution returns z.
func (l *lcp) solution() []poly.Rat {
	z := make([]poly.Rat, len(l.rows))
	for i, row := range l.rows {
		if l.isZBasic[i] {
			z[i] = row[len(z)]
		}
	}
	return z
}

// combination returns the weights u on the equations for w that make a conflicting row, with u·q < 0.
func (l *lcp) combination(conflict int) []poly.Rat {
	row := l.rows[conflict]
	u := slices.Clone(row[:len(l.rows)])
	for i := range u {
		if u[i] = u[i].Neg(); !l.isZBasic[i] {
			u[i] = poly.Rat{}
		}
	}
	if !l.isZBasic[conflict] {
		u[conflict] = poly.Int(1)
	}
	for i := range u {
		u[i] = u[i].Mul(poly.Int(int64(-row[len(u)].Sign())))
	}
	return u
}
