// Package cut finds rows that a relaxation's solution violates, each with its proof.
package cut

import (
	"math"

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
func Products(d *domain.Domain, x []float64, tolerance float64) (rows []*form.Row) {
	for i := range d.Form.Products {
		p := &d.Form.Products[i]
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

// Violated returns the rows of a pool that x violates.
func Violated(pool []*form.Row, x []float64) (rows []*form.Row) {
	for _, row := range pool {
		value, size := row.At(x)
		if row.Equality {
			value = -math.Abs(value)
		}
		if value < -1e-7*(1+size) {
			rows = append(rows, row)
		}
	}
	return rows
}
