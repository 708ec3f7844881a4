package system

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// Units returns each variable's natural size: half its range, or, where it has
// none to speak of, the size at which the terms that hold it balance the others.
func Units(s System, box interval.Box) []float64 {
	const sweeps = 6
	units, sizes := make([]float64, len(box)), make([]float64, len(box))
	balanced := map[int][]scaled.Poly{}
	for v, r := range box {
		units[v], sizes[v] = 1, 1
		if r.Bounded() && r.Width() > 1e-9*r.Magnitude() && r.Width() > 1e-15 {
			units[v], sizes[v] = r.Width()/2, r.Magnitude()
		} else {
			balanced[v] = nil
		}
	}
	for _, p := range s.polynomials() {
		rounded := scaled.Round(p)
		for _, v := range p.Variables() {
			if holders, wanted := balanced[v]; wanted {
				balanced[v] = append(holders, rounded)
			}
		}
	}
	for range sweeps {
		for _, v := range s.Variables {
			if logSize, found := balance(balanced[v], v, sizes); found {
				units[v] = math.Exp2(math.Round(logSize))
				sizes[v] = units[v]
			}
		}
	}
	return units
}

// polynomials returns the rows and the objective, less its constant.
func (s System) polynomials() []poly.Poly {
	all := []poly.Poly{s.Objective.Sub(poly.Const(s.Objective.Constant()))}
	for _, row := range s.Rows {
		if row.Use == scaled.Required {
			all = append(all, row.Poly)
		}
	}
	return all
}

// balance averages, over the polynomials, the binary logarithm of the largest root in v that their terms' sizes allow.
func balance(holders []scaled.Poly, v int, sizes []float64) (logSize float64, found bool) {
	const extreme = 200
	count := 0
	for _, p := range holders {
		if root := RootSize(p, v, sizes); root > 0 && !math.IsInf(root, 0) {
			logSize += math.Log2(root)
			count++
		}
	}
	return min(max(logSize/float64(count), -extreme), extreme), count > 0
}

// RootSize estimates the largest root of p in v, with the other variables at the given sizes.
func RootSize(p scaled.Poly, v int, sizes []float64) float64 {
	var byPower []float64
	for _, t := range p {
		size := math.Abs(t.Coefficient)
		for w, e := range t.Monomial.Factors() {
			if w != v {
				size *= interval.Pow(sizes[w], e)
			}
		}
		e := t.Monomial.Exponent(v)
		byPower = append(byPower, make([]float64, max(0, e+1-len(byPower)))...)
		byPower[e] += size
	}
	root, top := 0.0, len(byPower)-1
	for k := range top {
		root = max(root, math.Pow(byPower[k]/byPower[top], 1/float64(top-k)))
	}
	return root
}
