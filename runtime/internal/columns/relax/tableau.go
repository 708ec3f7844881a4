package relax

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// The tableau is over places: the program's columns, and then the values of its rows.

// Rates returns how a basic side changes with each nonbasic place, or nil if it is not basic.
func (r *Relaxation) Rates(side form.Side) []float64 {
	const noise = 1e-11
	var u []float64
	if v := side.Variable(); r.columns[v] != exact.None {
		u = r.LP.Tableau(r.columns[v], false)
	} else {
		u = r.LP.Tableau(r.rowOf[v], true)
	}
	if u == nil {
		return nil
	}
	n := len(r.variables)
	rates, sizes := make([]float64, n+len(u)), make([]float64, n)
	for i, weight := range u {
		if weight == 0 {
			continue
		}
		if !r.LP.RowBasic(i) {
			rates[n+i] = side.Sign() * weight
		}
		for _, e := range r.Rows[i].Entries {
			j := r.columns[e.Column]
			rates[j], sizes[j] = rates[j]-side.Sign()*weight*e.Value, sizes[j]+math.Abs(weight*e.Value)
		}
	}
	for j, size := range sizes {
		if size > 0 && (r.LP.ColumnBasic(j) || math.Abs(rates[j]) <= noise*size) {
			rates[j] = 0
		}
	}
	return rates
}

// Direction returns 1 if a nonbasic place can only rise, -1 if it can only fall, and 0 if it is fixed or free.
func (r *Relaxation) Direction(place int) (direction float64, isFree bool) {
	var v int
	if place < len(r.variables) {
		v = r.variables[place]
	} else if row := r.Rows[place-len(r.variables)]; row.Slack != exact.None {
		v = row.Slack
	} else if !row.Equality {
		return 1, false
	} else {
		return 0, false
	}
	above, below := r.X[v]-r.Domain.Hard[form.Lower(v)], -r.Domain.Hard[form.Upper(v)]-r.X[v]
	switch tolerance := 1e-9 * (1 + math.Abs(r.X[v])); {
	case above+below <= 0:
		return 0, false
	case above <= tolerance:
		return 1, false
	case below <= tolerance:
		return -1, false
	}
	return 0, true
}

// InColumns returns a weighted sum of places in the form's variables. It uses up the weights.
func (r *Relaxation) InColumns(weights []float64) (entries []simplex.Entry) {
	n := len(r.variables)
	for i, weight := range weights[n:] {
		for k := 0; weight != 0 && k < len(r.Rows[i].Entries); k++ {
			e := r.Rows[i].Entries[k]
			weights[r.columns[e.Column]] += weight * e.Value
		}
	}
	for j, weight := range weights[:n] {
		if weight != 0 {
			entries = append(entries, simplex.Entry{Column: r.variables[j], Value: weight})
		}
	}
	return entries
}
