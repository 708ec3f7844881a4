// Package sweep solves one program over a grid of parameter values.
//
// Points are numbered, and a point's values follow from its number alone, so
// shards need no contact. A shard's points are cut into chains by their numbers.
// A chain is solved in order on one core, and each point starts from the row of
// the one before, read back from its text. So a row is the same on any number
// of cores, and whether its neighbour was solved just now or before a kill.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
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
)

// failed is the status of a point at which the runtime refused the program.
const failed runtime.Status = "error"

// Sweep is what to solve, and how to write it.
type Sweep struct {
	Vary   []Axis `help:"Give a parameter, or an element such as cost[2], the values FROM:TO:COUNT, FROM:TO:COUNT:log or A,B,C. Repeat for a grid." placeholder:"NAME=VALUES" sep:"none" required:""`
	Shard  Shard  `help:"Solve only every Nth point, from the Ith." placeholder:"I/N" default:"1/1"`
	JSON   bool   `help:"Write JSON Lines, not CSV."`
	Output string `help:"Write the rows to a file, and sort it at the end." short:"o" placeholder:"OUT.csv" default:"-"`
	Resume bool   `help:"Solve only the points that the file of -o lacks."`
	Cold   bool   `help:"Start no point from its neighbour's solution."`
	Plot   string `help:"Draw the objective against the first varied parameter." placeholder:"OUT.svg"`
}

// Validate is kong's hook for refusing, before any work, flags that cannot be met.
func (s *Sweep) Validate() error {
	switch {
	case s.Resume && s.Output == cli.Standard:
		return errors.New("--resume needs the file to go on with, as in -o OUT.csv")
	case s.Plot != cli.Standard && s.Plot != "" && filepath.Clean(s.Plot) == filepath.Clean(s.Output):
		return errors.New("-o and --plot name the same file")
	}
	return s.validatePlot()
}

// run is a sweep under way.
type run struct {
	*Sweep
	program *bytecode.Program
	grid    *grid
	table   table
	live    *cli.LiveLine

	done, unproved atomic.Int64
	mutex          sync.Mutex // guards the rest
	write          func(row) error
	journal        *journal // nil unless the rows go to a regular file
	plotted        []sample
}

// Run solves the shard's points, and writes a row as each one finishes. The time limit is for each.
func (s *Sweep) Run(ctx context.Context, program *bytecode.Program, flags solving.Flags) error {
	g, err := newGrid(program, s.Vary, flags.Set.Parameters())
	if err != nil {
		return err
	}
	r := &run{Sweep: s, program: program, grid: g, table: newCSVTable(g)}
	if s.JSON {
		r.table = jsonLines{g}
	}
	if err := r.fillTable(ctx, flags); err != nil {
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

func (r *run) fillTable(ctx context.Context, flags solving.Flags) error {
	emit := func(text string) error { return r.live.Print(text) }
	switch info, err := os.Stat(r.Output); {
	case r.Output == cli.Standard:
	case err == nil && !info.Mode().IsRegular(): // a pipe or a device, which cannot be read back
		stream, err := cli.Create(r.Output)
		if err != nil {
			return err
		}
		defer stream.Discard()
		emit = func(text string) error { _, err := stream.Write([]byte(text)); return err }
	default:
		if err := r.openJournal(flags); err != nil {
			return err
		}
		r.write = r.journal.add
		err := r.solveAll(ctx, flags)
		return cmp.Or(err, r.journal.close(err == nil && ctx.Err() == nil))
	}
	r.live, r.write = new(cli.LiveLine), func(done row) error { return emit(done.line) }
	if err := emit(r.table.header()); err != nil {
		return err
	}
	return r.solveAll(ctx, flags)
}

// chainLength weighs warm starts against work for many cores. It must not depend on the cores at hand.
func (r *run) chainLength(points int) int {
	const chainsWanted, longest = 16, 16
	if r.Cold {
		return 1
	}
	return min(max(2, points/chainsWanted), longest)
}

func (r *run) solveAll(ctx context.Context, flags solving.Flags) error {
	points, started := r.Shard.size(r.grid.size), time.Now()
	r.live = cli.ShowProgress(flags.Quiet, !r.JSON, func() string {
		return fmt.Sprintf("%.0fs  %d of %d points, %d not proved", time.Since(started).Seconds(), r.done.Load(), points, r.unproved.Load())
	})
	defer r.live.Stop()

	length := r.chainLength(points)
	workers := max(1, min((points+length-1)/length, cmp.Or(int(flags.Threads), goruntime.GOMAXPROCS(0))))
	flags.Threads, flags.Quiet, flags.Sharers = 1, true, workers
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for first := 0; first < points && ctx.Err() == nil; first += length {
		group.Go(func() error { return r.solveChain(ctx, flags, first, min(first+length, points)) })
	}
	return group.Wait()
}

// solveChain solves the shard's points from the first to before the end.
func (r *run) solveChain(ctx context.Context, flags solving.Flags, first, end int) (err error) {
	var last row
	for k := first; k < end && err == nil && ctx.Err() == nil; k++ {
		point := r.Shard.point(k)
		if line := r.written(point); line != "" {
			last, err = r.table.read(line)
			continue
		}
		flags.Start = last.start()
		if last, err = r.solve(ctx, flags, point); err == nil {
			err = r.record(last, ctx.Err() != nil)
		}
	}
	return err
}

func (r *run) written(point int) string {
	if r.journal == nil {
		return ""
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.journal.lines[point]
}

// start is the point that a row hands on. One that a limit left behind would differ from run to run.
func (r row) start() []runtime.Value {
	if r.status != runtime.Optimal {
		return nil
	}
	return slices.DeleteFunc(r.variables, func(v runtime.Value) bool { return len(v.Elements) == 0 || slices.ContainsFunc(v.Elements, math.IsNaN) })
}

func (r *run) solve(ctx context.Context, flags solving.Flags, point int) (row, error) {
	values := r.grid.values(point)
	flags.Set = slices.Concat(flags.Set, r.grid.settings(values))
	outcome, err := flags.Solve(ctx, func(context.Context) (*bytecode.Program, error) { return r.program, nil })
	if err != nil {
		outcome.Result = solving.Unsolved(err.Error())
		outcome.Result.Status = failed
	}
	line, err := r.table.line(solved{point, values, outcome.Result})
	if err != nil {
		return row{}, err
	}
	return r.table.read(line)
}

// record writes a row. A file gets none for a point that was cut short, so that --resume solves it.
func (r *run) record(done row, stopped bool) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.count(done); stopped && r.journal != nil && !solving.Proved(done.status) {
		return nil
	}
	return r.write(done)
}

func (r *run) count(done row) {
	if r.Plot != "" {
		r.plotted = append(r.plotted, done.sample)
	}
	if r.Shard.has(done.point) {
		r.done.Add(1)
		if !solving.Proved(done.status) {
			r.unproved.Add(1)
		}
	}
}
