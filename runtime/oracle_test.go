package runtime_test

import (
	"math"
	"slices"
)

// The oracle is brute force, and shares no code with the solver.

// along returns p's coefficients in variable v, with the others as in w.
func (p polynomial) along(v int, w point) []float64 {
	coefficients := make([]float64, 8)
	w[v] = 1
	for i, t := range p {
		coefficients[t.powers[v]] += p[i : i+1].at(w)
	}
	return coefficients
}

func horner(coefficients []float64, t float64) float64 {
	value := 0.0
	for _, c := range slices.Backward(coefficients) {
		value = value*t + c
	}
	return value
}

// landmarks returns -1, 1 and the sign changes between them of the polynomial and of all its derivatives.
func landmarks(coefficients []float64) []float64 {
	if !slices.ContainsFunc(coefficients[1:], func(c float64) bool { return c != 0 }) {
		return []float64{-1, 1}
	}
	slope := make([]float64, len(coefficients))
	for k := 1; k < len(coefficients); k++ {
		slope[k-1] = float64(k) * coefficients[k]
	}
	marks := landmarks(slope)
	for i := range len(marks) - 1 {
		good, bad := marks[i], marks[i+1]
		if horner(coefficients, good) < 0 {
			good, bad = bad, good
		}
		if horner(coefficients, good) < 0 || horner(coefficients, bad) >= 0 {
			continue
		}
		for range 52 {
			if middle := (good + bad) / 2; horner(coefficients, middle) >= 0 {
				good = middle
			} else {
				bad = middle
			}
		}
		marks = append(marks, good)
	}
	slices.Sort(marks)
	return marks
}

func meets(constraints []polynomial, w point, tolerance float64) bool {
	return !slices.ContainsFunc(constraints, func(g polynomial) bool { return g.at(w) < -tolerance })
}

type reply struct {
	point
	cost float64
}

// bestAlong minimizes the follower's cost over variable v alone.
func (m randomModel) bestAlong(v int, w point, tolerance float64) reply {
	candidates := append(landmarks(m.cost.along(v, w)), 0)
	for _, g := range m.lower {
		candidates = append(candidates, landmarks(g.along(v, w))...)
	}
	best := reply{cost: math.Inf(1)}
	for _, w[v] = range candidates {
		if cost := m.cost.at(w); cost < best.cost && meets(m.lower, w, tolerance) {
			best = reply{w, cost}
		}
	}
	return best
}

// bestReply is exact for one follower variable. For two, it refines each local minimum of a grid over either.
func (m randomModel) bestReply(w point, tolerance float64) reply {
	const cells = 48
	if m.followers == 1 {
		return m.bestAlong(2, w, tolerance)
	}
	best := reply{cost: math.Inf(1)}
	for outer := 2; outer <= 3; outer++ {
		at := func(t float64) reply {
			w[outer] = min(max(t, -1), 1)
			return m.bestAlong(5-outer, w, tolerance)
		}
		var grid []reply
		for i := range cells + 1 {
			grid = append(grid, at(2*float64(i)/cells-1))
		}
		for i, local := range grid {
			if math.IsInf(local.cost, 1) || local.cost > grid[max(i-1, 0)].cost || local.cost > grid[min(i+1, cells)].cost || local.cost > best.cost+0.5 {
				continue
			}
			for step := 1.0 / cells; step > 1e-11; step /= 2 {
				for _, near := range []reply{at(local.point[outer] - step), at(local.point[outer] + step)} {
					if near.cost < local.cost {
						local = near
					}
				}
			}
			if local.cost < best.cost {
				best = local
			}
		}
	}
	return best
}

// bruteForce returns the best feasible point on a grid of the leader's variables, which avoids short fractions.
func (m randomModel) bruteForce() reply {
	const rounding = 1e-15
	steps := [2]int{120 / (m.followers * m.followers), 1}
	if m.leaders == 2 {
		steps = [2]int{14 / m.followers, 14 / m.followers}
	}
	best := reply{cost: math.Inf(1)}
	for i := range steps[0] {
		for j := range steps[1] {
			w := point{2*(float64(i)+1/math.Pi)/float64(steps[0]) - 1, float64(m.leaders-1) * (2*(float64(j)+1/math.Phi)/float64(steps[1]) - 1)}
			if r := m.bestReply(w, rounding); !math.IsInf(r.cost, 1) && meets(m.upper, r.point, -1e-3) && m.upperCost.at(r.point) < best.cost {
				best = reply{r.point, m.upperCost.at(r.point)}
			}
		}
	}
	return best
}
