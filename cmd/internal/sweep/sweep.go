// Package sweep solves one program over a grid of parameter values.
//
// Points are numbered, and a point's values follow from its number alone, so
// shards need no contact. Each point is solved on one core, so that its row is
// the same however the work was spread.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	goruntime "runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// failed is the status of a point at which the runtime refused the program.
const failed runtime.Status = "error"

// Sweep is what to solve, and how to write it.
type Sweep struct {
	Vary  []Axis `help:"Give a parameter, or an element such as cost[2], COUNT evenly spaced values. Repeat for a grid." placeholder:"NAME=FROM:TO:COUNT" sep:"none" required:""`
	Shard Shard  `help:"Solve only every Nth point, from the Ith." placeholder:"I/N" default:"1/1"`
	JSON  bool   `help:"Write JSON Lines, not CSV."`
	Plot  string `help:"Draw the objective against the first varied parameter." placeholder:"OUT.svg"`
}

// row is a solved point.
type row struct {
	point  int
	values []poly.Rat
	result *runtime.Result
}

// run is a sweep under way.
type run struct {
	*Sweep
	program *bytecode.Program
	grid    *grid
	table   table
	live    *cli.LiveLine

	done, unproved atomic.Int64
	mutex          sync.Mutex
	plotted        []sample
}

// Run solves the shard's points, and prints a row as each one finishes. The time limit is for each.
func (s *Sweep) Run(ctx context.Context, program *bytecode.Program, flags solving.Flags) error {
	g, err := newGrid(program, s.Vary, flags.Options().Parameters)
	if err != nil {
		return err
	}
	r := &run{Sweep: s, program: program, grid: g, table: csvTable{g}}
	if s.JSON {
		r.table = jsonLines{g}
	}
	if err := cli.Print(r.table.header()); err != nil {
		return err
	}
	if err := r.solveAll(ctx, flags); err != nil {
		return err
	}
	if s.Plot != "" {
		if err := cli.Write(s.Plot, []byte(g.chart(r.plotted).SVG())); err != nil {
			return err
		}
	}
	if r.unproved.Load() > 0 {
		return cli.Unproved
	}
	return nil
}

func (r *run) solveAll(ctx context.Context, flags solving.Flags) error {
	points, started := (r.grid.size-r.Shard.index+r.Shard.count)/r.Shard.count, time.Now()
	r.live = cli.ShowLive(flags.Quiet, func() string {
		return fmt.Sprintf("%.0fs  %d of %d points, %d not proved", time.Since(started).Seconds(), r.done.Load(), points, r.unproved.Load())
	})
	defer r.live.Stop()

	workers := max(1, min(points, cmp.Or(int(flags.Threads), goruntime.GOMAXPROCS(0))))
	flags.Threads, flags.Quiet, flags.MaxMemory = 1, true, max(1, flags.MaxMemory/cli.Size(workers))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for point := r.Shard.index - 1; point < r.grid.size && ctx.Err() == nil; point += r.Shard.count {
		group.Go(func() (err error) {
			if ctx.Err() == nil { // the sweep may have been stopped while this point waited for a core
				err = r.record(r.solve(ctx, flags, point))
			}
			return err
		})
	}
	return group.Wait()
}

func (r *run) solve(ctx context.Context, flags solving.Flags, point int) row {
	values := r.grid.values(point)
	flags.Set = slices.Concat(flags.Set, r.grid.settings(values))
	solved, err := flags.Solve(ctx, func(context.Context) (*bytecode.Program, error) { return r.program, nil })
	if err != nil {
		solved.Result = solving.Unsolved(err.Error())
		solved.Result.Status = failed
	}
	return row{point, values, solved.Result}
}

func (r *run) record(solved row) error {
	r.done.Add(1)
	if !solving.Proved(solved.result.Status) {
		r.unproved.Add(1)
	}
	if r.Plot != "" {
		r.mutex.Lock()
		r.plotted = append(r.plotted, sample{solved.point, solved.result.Objective, solved.result.Status})
		r.mutex.Unlock()
	}
	line, err := r.table.line(solved)
	if err != nil {
		return err
	}
	return r.live.Print(line)
}
