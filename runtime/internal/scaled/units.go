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
	level(holders, open, sizes)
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
	const long, sampled = 64, 8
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

// level sets the open variables' sizes so that each polynomial's terms are most alike, by least squares on their logarithms.
func level(holders [][]Poly, open []int, sizes []float64) {
	const sweeps, settled, wildest = 12, 1e-3, 138 // the last two are natural logarithms
	equations, logs := make([]normalEquation, len(open)), make([]float64, len(sizes))
	for v, size := range sizes {
		logs[v] = math.Log(size)
	}
	for i, v := range open {
		equations[i] = normalEquationOf(holders[v], v)
	}
	for sweep, longest := 0, 1.0; sweep < sweeps && longest > settled; sweep++ {
		longest = 0
		for i, v := range open {
			covariance := equations[i].constant
			for _, r := range equations[i].rates {
				covariance += r.rate * logs[r.variable]
			}
			if step := covariance / equations[i].variance; math.Abs(step) < wildest {
				logs[v], longest = logs[v]-step, max(longest, math.Abs(step))
			}
		}
	}
	for _, v := range open {
		sizes[v] = math.Exp(logs[v])
	}
}

// normalEquation gives the covariance of a variable's exponent with the logarithms of the terms, from those of the sizes.
type normalEquation struct {
	constant, variance float64
	rates              []logRate
}

type logRate struct {
	variable int
	rate     float64
}

func normalEquationOf(holders []Poly, v int) (n normalEquation) {
	for _, p := range holders {
		mean := 0.0
		for _, t := range p {
			mean += float64(t.Monomial.Exponent(v)) / float64(len(p))
		}
		for _, t := range p {
			deviation := float64(t.Monomial.Exponent(v)) - mean
			n.constant, n.variance = n.constant+deviation*math.Log(math.Abs(t.Coefficient)), n.variance+deviation*deviation
			for w, e := range t.Monomial.Factors() {
				n.rates = append(n.rates, logRate{w, deviation * float64(e)})
			}
		}
	}
	return n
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
