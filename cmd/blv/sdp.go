package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/sdp"
)

type sdpCommand struct {
	File      string       `arg:"" help:"A .dat-s file, or - for standard input."`
	JSON      bool         `help:"Print the result as JSON."`
	TimeLimit cli.Duration `help:"Stop after this long; 0 for no limit." default:"0"`
	MaxMemory cli.Size     `help:"Refuse a problem that would need more." default:"8GiB"`
	Threads   cli.Count    `help:"Use this many cores, not all." placeholder:"N"`
	Verbose   bool         `help:"Print the unknowns y too." short:"v"`
	Quiet     bool         `help:"Show no progress." short:"q"`
}

// sdpRecord is the result as JSON.
type sdpRecord struct {
	Status        string         `json:"status"`
	Reason        string         `json:"reason,omitempty"`
	Objective     solving.Number `json:"objective"`
	DualObjective solving.Number `json:"dual_objective"`
	Caveats       []string       `json:"caveats"`
	Iterations    int            `json:"iterations"`
	Y             solving.Values `json:"variables,omitempty"`
	Seconds       float64        `json:"seconds"`
}

func (*sdpCommand) Help() string {
	return `Minimizes c·y such that the sum of y[i]·F[i], less F[0], is positive semidefinite. Exits 3 if the status is unknown.

Examples:

	blv sdp theta1.dat-s --json
	blv export trap.blv -o - | blv sdp -`
}

func (c *sdpCommand) Run(ctx context.Context) error {
	started := time.Now()
	ctx, cancel := cli.WithLimit(ctx, c.TimeLimit)
	defer cancel()
	result, err := c.solve(ctx)
	if err != nil {
		return err
	}
	record := c.record(ctx, result)
	record.Seconds = time.Since(started).Seconds()
	if c.JSON {
		err = cli.PrintJSON(record)
	} else {
		err = cli.Print(record.document().Text())
	}
	if err == nil && result.Status == sdp.Unknown {
		return cli.Unproved
	}
	return err
}

func (c *sdpCommand) solve(ctx context.Context) (sdp.Result, error) {
	var latest atomic.Pointer[sdp.Iteration]
	latest.Store(&sdp.Iteration{Objective: math.NaN(), DualObjective: math.NaN()})
	live := cli.ShowLive(c.Quiet, func() string {
		i := latest.Load()
		return fmt.Sprintf("iteration %d  objective %.8g  dual %.8g  residual %.1g", i.Number, i.Objective, i.DualObjective, max(i.PrimalResidual, i.DualResidual))
	})
	defer live.Stop()
	result, err := cli.Await(ctx, func() (sdp.Result, error) {
		problem, err := c.read()
		if err != nil {
			return sdp.Result{}, err
		}
		return sdp.Solve(ctx, problem, sdp.Settings{Threads: int(c.Threads), Progress: func(i sdp.Iteration) { latest.Store(&i) }})
	})
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		i := latest.Load()
		return sdp.Result{Objective: i.Objective, DualObjective: i.DualObjective, Iterations: i.Number}, nil
	}
	return result, err
}

func (c *sdpCommand) read() (*sdp.Problem, error) {
	file, err := cli.Open(c.File)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	problem, err := sdp.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cli.DisplayName(c.File), err)
	}
	if need := problem.Memory(); need > int64(c.MaxMemory) {
		return nil, fmt.Errorf("%s would need about %.3g GiB, which is over --max-memory", cli.DisplayName(c.File), float64(need)/(1<<30))
	}
	return problem, nil
}

func (c *sdpCommand) record(ctx context.Context, r sdp.Result) sdpRecord {
	record := sdpRecord{Status: r.Status.String(), Objective: solving.Number(r.Objective), DualObjective: solving.Number(r.DualObjective), Iterations: r.Iterations}
	record.Caveats = sdpCaveats(r)
	switch r.Status {
	case sdp.PrimalInfeasible, sdp.DualInfeasible:
		record.Objective, record.DualObjective = solving.Number(math.NaN()), solving.Number(math.NaN())
		return record
	case sdp.Unknown:
		record.Reason = sdpDoubt(r.Audit) + "; the values are those of its best iterate"
		if ctx.Err() != nil {
			record.Reason = solving.WhyStopped(ctx)
		}
	}
	if c.Verbose && len(r.Y) > 0 {
		record.Y = solving.Values{{Name: "y", Vector: true, Elements: r.Y}}
	}
	return record
}

// sdpDoubt says why a status is unknown.
func sdpDoubt(audit *sdp.Audit) string {
	if audit == nil || audit.Suspected == sdp.Unknown {
		return "the solver made no more progress"
	}
	looks := map[sdp.Status]string{sdp.NearOptimal: "solved", sdp.PrimalInfeasible: "infeasible", sdp.DualInfeasible: "unbounded"}
	return "the problem looked " + looks[audit.Suspected] + ", but the solver's evidence failed the check"
}

// sdpCaveats says what a status assumes.
func sdpCaveats(r sdp.Result) []string {
	caveats := []string{}
	add := func(when bool, caveat string) {
		if when {
			caveats = append(caveats, caveat)
		}
	}
	switch r.Status {
	case sdp.Optimal, sdp.NearOptimal:
		add(!r.Audit.Exact, "y meets the constraints only within the tolerance")
		add(!math.IsInf(r.Audit.Horizon, 1), provedWithin("no better", r.Audit.Horizon))
	case sdp.PrimalInfeasible:
		add(!math.IsInf(r.Audit.Horizon, 1), provedWithin("infeasible", r.Audit.Horizon))
	case sdp.DualInfeasible:
		add(r.Audit.Curved, "the objective is unbounded if some y is strictly feasible, which was not checked")
		add(!r.Audit.Curved, "the objective is unbounded if some y is feasible, which was not checked")
		add(!r.Audit.Exact, "the direction of descent was checked only up to rounding")
	}
	return caveats
}

func provedWithin(claim string, horizon float64) string {
	if !(horizon > 0) {
		return "other points are " + claim + " only as far as rounding lets that be checked"
	}
	unit := math.Pow(10, math.Floor(math.Log10(horizon)))
	return fmt.Sprintf("points are proved %s only where every |y[i]| ≤ %.1g", claim, math.Floor(horizon/unit)*unit)
}

func (r sdpRecord) document() typeset.Document {
	var facts solving.Facts
	facts.Words("status", r.Status)
	facts.Words("reason", r.Reason)
	facts.Number("objective", float64(r.Objective), solving.ValueDigits)
	facts.Number("dual objective", float64(r.DualObjective), solving.ValueDigits)
	for _, caveat := range r.Caveats {
		facts.Words("caveat", caveat)
	}
	facts.Words("iterations", strconv.Itoa(r.Iterations))
	facts.Time(r.Seconds)
	return typeset.Document{facts.Table, solving.Assignments(r.Y)}
}
