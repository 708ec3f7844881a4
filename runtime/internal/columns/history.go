package columns

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// history has the pseudocosts: what each side of each subject has gained, for a unit of distance.
// The subjects are the pairs, and then the variables.
type history struct {
	gains []average // two for each subject
	all   [2]average
}

type average struct {
	sum   float64
	count int
}

func (a average) or(other float64) float64 {
	if a.count == 0 {
		return other
	}
	return a.sum / float64(a.count)
}

// observation is a gain for a unit of distance.
type observation struct {
	subject, side int
	gain          float64
}

func newHistory(subjects int) history { return history{gains: make([]average, 2*subjects)} }

func (h history) clone() history {
	h.gains = slices.Clone(h.gains)
	return h
}

func (h *history) record(o observation) {
	for _, a := range [2]*average{&h.gains[2*o.subject+o.side], &h.all[o.side]} {
		a.sum, a.count = a.sum+o.gain, a.count+1
	}
}

// expect returns the gain that is expected of a decision.
func (h *history) expect(d *decision) float64 {
	return d.distance * h.gains[2*d.subject+d.which].or(h.all[d.which].or(1))
}

// samples returns how often the less tried side of a subject has been tried.
func (h *history) samples(subject int) int {
	return min(h.gains[2*subject].count, h.gains[2*subject+1].count)
}

// observe records and returns what the last solve has gained on the parent's value.
func (v *visit) observe(d decision, parent float64) float64 {
	gain := max(0, min(v.Value(), v.cutoff)-parent)
	if v.Status == simplex.Failed || math.IsNaN(gain) {
		return 0
	}
	if math.IsInf(gain, 0) {
		gain = 2*v.history.expect(&d) + 1e-3*math.Abs(parent)
	}
	o := observation{d.subject, d.which, gain / d.distance}
	v.history.record(o)
	v.observations = append(v.observations, o)
	return gain
}
