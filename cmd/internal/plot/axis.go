package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// flat is the relative spread below which values are drawn as one: the rest is solver noise.
	flat = 1e-6
	// margin is the share of an axis that stays clear at each end.
	margin = 0.04
	// mostSteps is how many intervals the ticks may cut an axis into.
	mostSteps = 8
)

// axis maps the values [lo, hi] to the pixels [from, to], with a tick at each multiple of step.
type axis struct {
	lo, hi, step, from, to float64
	log                    bool // lo, hi and step are exponents of 10
}

func newAxis(values []float64, from, to float64, whole bool) axis {
	lo, hi := 0.0, 1.0
	if len(values) > 0 {
		lo, hi = slices.Min(values), slices.Max(values)
	}
	if size := max(math.Abs(lo), math.Abs(hi)); hi-lo <= flat*size || size < flat*flat {
		half := size / 2
		if size < flat*flat {
			half = 1
		}
		lo, hi = lo-half, hi+half
	}
	spare := margin*hi - margin*lo
	a := axis{lo: lo - spare, hi: hi + spare, from: from, to: to}
	least := a.hi/mostSteps - a.lo/mostSteps
	if whole {
		least = max(least, 1)
	}
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range []float64{10, 5, 2, 1} {
		if multiple*decade >= least {
			a.step = multiple * decade
		}
	}
	return a
}

func newLogAxis(values []float64, from, to float64) axis {
	exponents := make([]float64, len(values))
	for i, value := range values {
		exponents[i] = math.Log10(value)
	}
	a := newAxis(exponents, from, to, true)
	if a.log = true; len(a.ticks()) < 2 { // too short a stretch for powers of ten to label
		return newAxis(values, from, to, false)
	}
	return a
}

func (a axis) place(value float64) float64 {
	if a.log {
		value = math.Log10(value)
	}
	return a.from + (value-a.lo)/(a.hi-a.lo)*(a.to-a.from)
}

func (a axis) ticks() []float64 {
	var ticks []float64
	for i := math.Ceil(a.lo / a.step); i*a.step <= a.hi && len(ticks) <= mostSteps; i++ {
		tick := i * a.step
		if a.log {
			tick = math.Pow(10, tick)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// label rounds away the error of multiplying by the step.
func (a axis) label(tick float64) string {
	if !a.log && math.Abs(tick) < a.step/2 {
		return "0"
	}
	return strings.ReplaceAll(strconv.FormatFloat(tick, 'g', 9, 64), "-", "−")
}
