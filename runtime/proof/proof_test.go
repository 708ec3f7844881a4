package proof_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/blv-lang/blv/runtime/proof"
)

func summary(r *proof.Report) string {
	text := r.Status
	for _, figure := range []*big.Rat{r.Bound, r.Objective, r.Violation, r.LowerGap} {
		if figure == nil {
			text += " -"
		} else {
			text += " " + figure.RatString()
		}
	}
	return fmt.Sprintf("%s %t %q", text, r.Exact, r.Assumptions)
}

func TestValidCertificatesAreReported(t *testing.T) {
	want := map[string]string{
		"exchange":   `optimal -1 -1 0 0 true []`,
		"stationary": `optimal 1 1 0 0 true []`,
		"integer":    `infeasible - - - - false []`,
		"squares":    `optimal 333333/1000000 1/3 0 0 true ["z >= -8" "z <= 8"]`,
		"forall":     `optimal 2 2 0 0 true []`,
		"implicit":   `unknown 7/4 - - - false []`,
		"curvature":  `unknown 1 - - - false []`,
		"change":     `optimal -7 -7 0 0 true ["a + b >= -7"]`,
		"prices":     `optimal 1 1 0 0 true []`,
		"parts":      `optimal 12 12 0 0 true []`,
		"curve":      `unbounded - - 0 0 true []`,
		"compact":    `unbounded - - 0 0 true []`,
	}
	for name, sample := range samples {
		t.Run(name, func(t *testing.T) {
			m, claim := sample(t)
			report, err := m.Verify(m.Write(claim))
			if err != nil {
				t.Fatal(err)
			}
			if got := summary(report); got != want[name] {
				t.Errorf("got %s, want %s", got, want[name])
			}
		})
	}
}
