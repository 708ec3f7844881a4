package scaled

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Units returns each variable's natural size: half its range, or, where it has
// none to speak of, the size at which the terms that hold it balance the others.
func Units(polynomials []poly.Poly, box interval.Box) []float64 {
	units, sizes := make([]float64, len(box)), make([]float64, len(box))
	var open []int
	for v, r := range box {
		units[v], sizes[v] = 1, 1
		if r.Bounded() && r.Width() > 1e-9*r.Magnitude() && r.Width() > 1e-15 {
			units[v], sizes[v] = r.Width()/2, r.Magnitude()
		} else {
			open = append(open, v)
		}
	}
	if open == nil {
		return units
	}
	holders := Holders(polynomials, len(box))
	// Roots alone would not do: those of variables that balance each other grow with every sweep.
	const sweeps = 12
	for range sweeps {
		for _, v := range open {
			sizes[v] *= levelling(holders[v], v, sizes)
		}
	}
	for _, v := range open {
		if logSize, found := balance(holders[v], v, sizes); found {
			units[v] = math.Exp2(math.Round(logSize))
		}
	}
	return units
}

// Holders returns, for each of n variables, the polynomials that hold it. A long one is cut down to the
// variable's own terms and a sample of the rest, which shows their size, so that a pass over all is linear.
func Holders(polynomials []poly.Poly, n int) [][]Poly {
	const long, sampled = 256, 16
	holders := make([][]Poly, n)
	for _, p := range polynomials {
		rounded := Round(p)
		if len(rounded) <= long {
			for _, v := range p.Variables() {
				holders[v] = append(holders[v], rounded)
			}
			continue
		}
		own := map[int]Poly{}
		for _, t := range rounded {
			for v := range t.Monomial.Factors() {
				own[v] = append(own[v], t)
			}
		}
		for v, excerpt := range own {
			for i := range sampled {
				if t := rounded[i*(len(rounded)-1)/(sampled-1)]; t.Monomial.Exponent(v) == 0 {
					excerpt = append(excerpt, t)
				}
			}
			holders[v] = append(holders[v], excerpt)
		}
	}
	return holders
}

// levelling returns the factor on v's size that makes each polynomial's terms most alike, by least squares on their logarithms.
func levelling(holders []Poly, v int, sizes []float64) float64 {
	var covariance, variance float64
	for _, p := range holders {
		mean := 0.0
		for _, t := range p {
			mean += float64(t.Monomial.Exponent(v)) / float64(len(p))
		}
		for _, t := range p {
			deviation := float64(t.Monomial.Exponent(v)) - mean
			covariance, variance = covariance+deviation*math.Log(math.Abs(t.At(sizes))), variance+deviation*deviation
		}
	}
	if factor := math.Exp(-covariance / variance); factor > 1e-60 && factor < 1e60 {
		return factor
	}
	return 1
}

// balance averages, over the polynomials, the binary logarithm of the largest root in v that their terms' sizes allow.
func balance(holders []Poly, v int, sizes []float64) (logSize float64, found bool) {
	const extreme = 200
	count := 0
	for _, p := range holders {
		if root := p.RootSize(v, sizes); root > 0 && !math.IsInf(root, 0) {
			logSize += math.Log2(root)
			count++
		}
	}
	return min(max(logSize/float64(count), -extreme), extreme), count > 0
}
