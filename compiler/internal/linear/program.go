package linear

import (
	"slices"

	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
)

// rightSide is the index at which a row of a tableau keeps its right-hand side.
const rightSide = 1 << 30

// narrow is the most columns for which a program is solved with no guess first.
const narrow = 16

// Nonnegative looks for weights c ≥ 0 with Σ c[k]·columns[k] = target. Any that it
// returns are exact. It may miss them if the program is wide and ill conditioned.
func Nonnegative(meter *work.Meter, columns []exact.Vector, target exact.Vector) (weights exact.Vector, found bool) {
	rows := withoutForcedZeros(meter, transpose(meter, columns, target), len(columns))
	if len(columns) > narrow {
		chosen, found := support(meter, rows, len(columns))
		if !found {
			return nil, false
		}
		slices.Sort(chosen)
		for i, row := range rows {
			rows[i] = slices.DeleteFunc(row, func(e exact.Entry) bool {
				_, kept := slices.BinarySearch(chosen, e.Column)
				return !kept && e.Column != rightSide
			})
		}
	}
	t := tableau{meter: meter, rows: rows}
	return t.solve()
}

// solve is the dual simplex method under Bland's rule. With no objective, every basis is dual feasible.
func (t *tableau) solve() (weights exact.Vector, found bool) {
	if !t.findBasis() {
		return nil, false
	}
	for !t.meter.Spent() {
		leaving := t.firstNegative()
		if leaving < 0 {
			for i, row := range t.rows {
				weights = append(weights, exact.Entry{Column: t.basis[i], Value: row.At(rightSide)})
			}
			return exact.Sum(weights), true
		}
		row := t.rows[leaving]
		entering := row[slices.IndexFunc(row, func(e exact.Entry) bool { return e.Value.Sign() < 0 })]
		if entering.Column == rightSide {
			break
		}
		t.pivot(leaving, entering)
	}
	return nil, false
}

func transpose(meter *work.Meter, columns []exact.Vector, target exact.Vector) (rows []exact.Vector) {
	place := map[int]int{}
	add := func(k int, column exact.Vector) {
		meter.Spend(len(column))
		for _, e := range column {
			i, known := place[e.Column]
			if !known {
				i, place[e.Column], rows = len(rows), len(rows), append(rows, nil)
			}
			rows[i] = append(rows[i], exact.Entry{Column: k, Value: e.Value})
		}
	}
	for k, column := range columns {
		add(k, column)
	}
	add(rightSide, target)
	return rows
}

// withoutForcedZeros drops the columns of each row that has one sign and must
// add up to zero. In a search for a certificate, that is most of them.
func withoutForcedZeros(meter *work.Meter, rows []exact.Vector, columns int) []exact.Vector {
	zero := make([]bool, columns)
	for changed := true; changed && meter.Spend(len(rows)); {
		changed = false
		for i, row := range rows {
			row = slices.DeleteFunc(row, func(e exact.Entry) bool { return e.Column != rightSide && zero[e.Column] })
			rows[i] = row
			if slices.ContainsFunc(row, func(e exact.Entry) bool { return e.Column == rightSide || e.Value.Sign() != row[0].Value.Sign() }) {
				continue
			}
			for _, e := range row {
				zero[e.Column], changed = true, true
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b exact.Vector) int { return len(a) - len(b) })
	return slices.DeleteFunc(rows, func(row exact.Vector) bool { return len(row) == 0 })
}

type tableau struct {
	meter *work.Meter
	rows  []exact.Vector
	basis []int // the column that each row is solved for
}

// findBasis is Gauss-Jordan elimination. It reports whether the equations have any solution.
func (t *tableau) findBasis() bool {
	for i := 0; i < len(t.rows); {
		switch row := t.rows[i]; {
		case len(row) == 0:
			t.rows = slices.Delete(t.rows, i, i+1)
		case row[0].Column == rightSide || t.meter.Spent():
			return false
		default:
			t.basis = append(t.basis, 0)
			t.pivot(i, row[0])
			i++
		}
	}
	return true
}

// firstNegative returns the row of the first basic column whose value is negative, or -1.
func (t *tableau) firstNegative() int {
	first := -1
	for i, row := range t.rows {
		if row.At(rightSide).Sign() < 0 && (first < 0 || t.basis[i] < t.basis[first]) {
			first = i
		}
	}
	return first
}

func (t *tableau) pivot(i int, at exact.Entry) {
	t.rows[i], t.basis[i] = t.rows[i].Scale(at.Value.Inv()), at.Column
	t.meter.Spend(len(t.rows) + len(t.rows[i]))
	for k, row := range t.rows {
		if c := row.At(at.Column); k != i && c.Sign() != 0 && !t.meter.Spent() {
			t.rows[k] = row.AddScaled(t.meter, c.Neg(), t.rows[i])
		}
	}
}
