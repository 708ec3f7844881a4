// Package solving is the solve command, which blv and blvrun share: its flags,
// its run under a time limit, and its result as text and JSON.
//
// It is handed a Loader, so that it need not link the compiler.
package solving

import (
	"io"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/runtime"
)

// Flags are those of every command that solves a model.
type Flags struct {
	Set       Settings       `help:"Give a parameter a value, such as demand=6, cost=[1,2,4], cost[2]=5 or cost=@costs.csv. Repeatable." placeholder:"NAME=VALUE" sep:"none"`
	Method    runtime.Method `help:"auto, or plain for the article's Algorithm 3.3." enum:"auto,plain" default:"auto"`
	TimeLimit cli.Duration   `help:"Stop after this long; 0 for no limit." default:"60s"`
	MaxMemory cli.Size       `help:"Stop before the process needs more." default:"8GiB"`
	Gap       cli.Tolerance  `help:"The gap between objective and bound that counts as optimal." default:"1e-6"`
	MaxOrder  cli.Count      `help:"Use no relaxation of a higher order." placeholder:"K"`
	Threads   cli.Count      `help:"Use this many cores, not all." placeholder:"N"`
	Quiet     bool           `help:"Show no progress, and no loops in a result." short:"q"`

	Start       []runtime.Value `kong:"-"` // a point to try first
	Sharers     int             `kong:"-"` // how many runs share the memory, if several
	certificate io.Writer
	unlogged    bool // progress is shown only on a terminal
}

// Options are the flags as the runtime takes them.
func (f *Flags) Options() runtime.Options {
	return runtime.Options{
		Method: f.Method, Gap: float64(f.Gap), MaxOrder: int(f.MaxOrder), MaxMemory: max(1, int64(f.MaxMemory)/int64(max(1, f.Sharers))),
		Threads: int(f.Threads), Parameters: f.Set.Parameters(), Start: f.Start,
	}
}
