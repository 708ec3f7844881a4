package proof

import (
	"slices"
)

// stage is how far a file has come. Its parts are in this order.
type stage int

const (
	atStart stage = iota
	afterClaim
	afterModel
	afterChange
	afterBound
	afterPoint
	afterDone
)

// file is the state of a check.
type file struct {
	stage stage
	claim *entry
	// model is the statement as it was written, and changed the one that the proofs are about.
	model, changed *statement
	change         change

	section *section // the open one
	ending  ending
	// proved is the bound on the minimized objective, and empty says that there is no feasible point.
	proved  *number
	empty   bool
	witness *witness
	report  Report
}

// take checks one line. It may return work that is left to do, and that does not affect later lines.
func (f *file) take(e *entry) func(*frame) {
	s := f.section
	switch {
	case s == nil:
		f.takePart(e)
	case e.has("end"):
		e.only("end")
		f.ending(s.end(e.facts))
		f.section = nil
	default:
		require(e.has("rule"), "expected a step, or the end of the proof")
		f.report.Steps++
		if confirm := s.step(e).confirm; confirm != nil {
			return func(last *frame) { confirm(s, e, last) }
		}
	}
	return nil
}

func (f *file) takePart(e *entry) {
	switch {
	case f.stage == atStart:
		f.takeClaim(e)
	case f.stage == afterClaim:
		e.only("model")
		f.model.match(e.model)
		f.model.markBinaries()
		f.model.addPrices()
		f.changed, f.stage = f.model, afterModel
	case f.stage == afterDone:
		refuse("the certificate goes on after its last line")
	case e.has("change") && f.stage < afterChange:
		e.only("change")
		f.change = f.model.changeOf(e.change)
		f.changed, f.stage = f.model.changed(f.change), afterChange
	case e.proof == "bound" && f.stage < afterBound:
		e.only("proof")
		f.openBound()
	case (e.has("point") || e.has("curve")) && f.stage < afterPoint:
		require(len(e.keys) == 1 || (len(e.keys) == 2 && e.has("curve") && e.has("denominator")), "a point, or a curve with its denominator, stands alone on its line")
		f.witness, f.stage = newWitness(f.model, f.changed, f.change, e), afterPoint
	case e.has("proof") && f.stage == afterPoint:
		f.section, f.ending = f.witness.open(e)
	case e.done:
		e.only("done")
		f.finish()
	default:
		refuse("this line does not belong here")
	}
}

func (f *file) takeClaim(e *entry) {
	require(e.has("certificate"), "this is not a certificate")
	if e.version != 1 {
		refuse("the format is version %d, and this checker knows version 1", e.version)
	}
	e.only("certificate", "status", "bound", "gap")
	require(slices.Contains([]string{"optimal", "feasible", "infeasible", "unbounded", "unknown"}, e.status), "there is no such status")
	require(e.gap.sign() >= 0 && e.gap.compare(one) < 0, "the gap must be at least 0 and less than 1")
	f.claim, f.stage = e, afterClaim
}

func (f *file) openBound() {
	s := boundSection(f.changed)
	f.section, f.stage = s, afterBound
	f.ending = func(bound *number) {
		f.proved, f.empty = bound, bound == nil
		for _, p := range s.assumed {
			f.report.Assumptions = append(f.report.Assumptions, f.model.describe(substituting(f.change.new).of(p)))
		}
	}
}

// sense turns a value of the minimized objective into one of the model's own, and back.
func (f *file) sense(value *number) *number {
	if f.model.objective.maximize {
		return value.negated()
	}
	return value
}

// finish checks that the first line claims no more than the others prove.
func (f *file) finish() {
	c, w, r := f.claim, f.witness, &f.report
	f.stage, r.Status, r.Gap = afterDone, c.status, c.gap.rat()
	if c.bound != nil {
		require(f.empty || f.proved != nil, "line 1 claims a bound, and there is no proof of one")
		if !f.empty && f.sense(c.bound).compare(f.proved) > 0 {
			refuse("line 1 claims the bound %v, and only %v is proved", c.bound, f.sense(f.proved))
		}
		r.Bound = c.bound.rat()
	}
	if w != nil {
		r.LowerGap = w.finish().rat()
		r.Violation = w.violation.rat()
		r.Exact = r.LowerGap.Sign() == 0 && r.Violation.Sign() == 0
	}
	hasPoint := w != nil && !w.curved
	if hasPoint {
		r.Objective = f.sense(w.objective()).rat()
	}
	switch c.status {
	case "infeasible":
		require(f.empty && w == nil, "the status infeasible needs a contradiction, and no point")
	case "unbounded":
		require(w != nil && w.curved && c.bound == nil, "the status unbounded needs a curve, and no bound")
	case "feasible":
		require(hasPoint, "the status feasible needs a point")
	case "optimal":
		require(hasPoint && c.bound != nil, "the status optimal needs a point and a bound")
		value := f.sense(w.objective())
		if value.minus(c.bound).abs().compare(c.gap.times(greater(one, value.abs()))) > 0 {
			refuse("the objective %v and the bound %v are further apart than the gap allows", value, c.bound)
		}
	}
}
