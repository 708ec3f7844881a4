// Package cut finds rows that a relaxation's solution violates, each with its proof.
package cut

import (
	"cmp"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
)

// The errors, relative to a product's size, that are worth a row.
const (
	Coarse = 1e-4
	Fine   = 2e-9
)

// Error returns by how much a product's variable is wrong in a direction that helps the relaxation, relative to its size.
func Error(p *form.Product, x []float64) float64 {
	right := p.At(x)
	excess := (x[p.Variable] - right) / (1 + math.Abs(right))
	if (excess > 0 && p.Over) || (excess < 0 && p.Under) {
		return math.Abs(excess)
	}
	return 0
}

// Products returns tangents and McCormick's rows, at the domain's bounds, that x violates by more than a tolerance.
// The squares that only the goal has get tangents if they lower it by more than slack in all, and then only the worst.
func Products(d *domain.Domain, x []float64, tolerance, slack float64) (rows []*form.Row) {
	shortfall, count := 0.0, 0.0
	for i := range d.Form.Products {
		if p := &d.Form.Products[i]; p.Cost > 0 && Error(p, x) > Fine {
			shortfall, count = shortfall+max(0, p.Cost*(p.At(x)-x[p.Variable])), count+1
		}
	}
	for i := range d.Form.Products {
		p := &d.Form.Products[i]
		if p.Cost > 0 {
			if shortfall > slack && Error(p, x) > Fine && p.Cost*(p.At(x)-x[p.Variable]) >= 0.9*shortfall/count {
				rows = append(rows, p.Tangent(x[p.Left]-p.Centre.Float()))
			}
			continue
		}
		if Error(p, x) <= tolerance {
			continue
		}
		if row := productRow(d, p, x, tolerance); row != nil {
			rows = append(rows, row)
		}
	}
	return rows
}

func productRow(d *domain.Domain, p *form.Product, x []float64, tolerance float64) *form.Row {
	right := p.At(x)
	isUnder := x[p.Variable] < right
	if p.IsSquare() && isUnder {
		return p.Tangent(x[p.Left] - p.Centre.Float())
	}
	// The product of two bounds' gaps is the most that their row lets the variable be wrong by.
	var best [2]*domain.Bound
	least := math.Abs(x[p.Variable]-right) - tolerance*(1+math.Abs(right))
	for _, left := range [2]form.Side{form.Lower(p.Left), form.Upper(p.Left)} {
		other := form.SideOf(p.Right, left.Sign()*(right-x[p.Variable]))
		a, b := d.Tightest(left), d.Tightest(other)
		if a == nil || b == nil || max(-a.Limit, -b.Limit) > widest {
			continue
		}
		if room := (left.At(x) - a.Limit) * (other.At(x) - b.Limit); room < least {
			best, least = [2]*domain.Bound{a, b}, room
		}
	}
	if best[0] != nil {
		return p.Envelope(d.Edge(best[0]), d.Edge(best[1]))
	}
	for _, v := range [2]int{p.Left, p.Right} {
		if !p.IsSquare() && d.Lo(v) == d.Hi(v) {
			return p.Pinned(d.Edge(d.Tightest(form.Lower(v))), d.Edge(d.Tightest(form.Upper(v))))
		}
	}
	return nil
}

// widest is the size of a bound beyond which its row would only harm the arithmetic.
const widest = 1e10

// Violated returns the rows of a pool that x violates most, up to a count.
func Violated(pool []*form.Row, x []float64, count int) (rows []*form.Row) {
	type violated struct {
		row   *form.Row
		value float64
	}
	var found []violated
	for _, row := range pool {
		value, size := row.At(x)
		if row.Equality {
			value = -math.Abs(value)
		}
		if value < -1e-7*(1+size) {
			found = append(found, violated{row, value / (1 + size)})
		}
	}
	slices.SortStableFunc(found, func(a, b violated) int { return cmp.Compare(a.value, b.value) })
	for _, f := range found[:min(count, len(found))] {
		rows = append(rows, f.row)
	}
	return rows
}

// Seeds returns McCormick's rows for the products in a goal, in the direction that bounds it.
func Seeds(d *domain.Domain, goal *form.Row) (rows []*form.Row) {
	costs := map[int]float64{}
	for _, e := range goal.Entries {
		costs[e.Column] = e.Value
	}
	for i := range d.Form.Products {
		p := &d.Form.Products[i]
		for _, left := range [2]form.Side{form.Lower(p.Left), form.Upper(p.Left)} {
			a, b := d.Tightest(left), d.Tightest(form.SideOf(p.Right, left.Sign()*costs[p.Variable]))
			if costs[p.Variable] != 0 && !p.IsSquare() && a != nil && b != nil && max(-a.Limit, -b.Limit) <= widest {
				rows = append(rows, p.Envelope(d.Edge(a), d.Edge(b)))
			}
		}
	}
	return rows
}
