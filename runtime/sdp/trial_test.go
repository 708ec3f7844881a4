package sdp

import (
	"testing"

	"github.com/blv-lang/blv/runtime/sdp/internal/presolve"
)

func TestSuspectIteratesNeedAnInterior(t *testing.T) {
	for name, suspect := range map[string]func(*trial){
		"":             func(*trial) {},
		"a new origin": func(t *trial) { t.view.origin = vector{0} },
		"a drift":      func(t *trial) { t.series.unattained = true },
		"a runaway":    func(t *trial) { t.track[0].tau = 100 },
		"a later one":  func(t *trial) { t.track = append(t.track, mark{tau: 0.01}) },
	} {
		for _, interior := range []bool{false, true} {
			a := &attempts{auditor: *newAuditor(t, vector{1}, linear(vector{1, 1})), interior: interior}
			trial := a.newTrial(&view{Problem: a.Problem}, presolve.Reduce(t.Context(), a.homogeneous(t.Context())), nil)
			trial.track = track{{tau: 1.5, residual: 1}, {tau: 1, residual: 1e-9}}
			suspect(trial)
			if got := trial.offer(vector{1}, vector{1}, 1, nearStandard); got != (interior || name == "") {
				t.Errorf("%q, with interior %v: got %v", name, interior, got)
			}
		}
	}
}
