package presolve_test

import (
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/presolve"
)

func TestPresolve(t *testing.T) {
	for constraints, want := range map[string]struct{ variables, upper, lower int }{
		"y[1] + y[2] == x[1]^2":            {3, 4, 0},
		"y[1] >= x[1]; y[1] <= x[1]":       {3, 4, 0},
		"y[1] == y[2]; y[2] == x[1] + 1":   {2, 4, 0},
		"y[1] == 1; y[1]*y[2] == 2":        {2, 4, 0},
		"y[1] == x[2]; y[1] <= x[1]":       {3, 5, 0},
		"y[1] == 1; y[1] == 2":             {3, 5, 0},
		"sum(y) <= 2; 3*sum(y) <= 3":       {4, 4, 1},
		"x[1]*y[1] == 1":                   {4, 4, 1},
		"p*y[1] == 1":                      {4, 4, 1}, // p may be zero
		"y[1] == p":                        {3, 4, 0},
		"sum(x) <= 3; 1 >= 0; y[1] >= 0*p": {4, 5, 1},
	} {
		p := presolve.Eliminate(t.Context(), fixture.Follower(t, constraints).Problem)
		if got := [...]int{len(p.Variables), len(p.Upper.Constraints), len(p.Lower.Constraints)}; got != [...]int{want.variables, want.upper, want.lower} {
			t.Errorf("%s: got %v variables, upper and lower constraints, want %v", constraints, got, want)
		}
	}
}

func TestSharesRestoreWhatIsEliminated(t *testing.T) {
	p := fixture.Follower(t, "y[1] + 2*y[2] == p*x[1]^2")
	p.Problem = presolve.Eliminate(t.Context(), p.Problem)
	if got := p.Format(p.Shares[2].Value, p.Shares[3].Value); got != "y[1]; 1/2*x[1]^2*p - 1/2*y[1]" {
		t.Errorf("y is %s", got)
	}
}
