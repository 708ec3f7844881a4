package runtime

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/search"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// replay yields the searches of a problem, each with its part, in the order of the record.
// A search is the same every time, so running one again finds what a solve found.
func (r *run) replay(ctx context.Context, p problem) iter.Seq2[int, engine.Job] {
	return func(yield func(int, engine.Job) bool) {
		for _, part := range p.searched {
			if !yield(part, r.job(part)) {
				return
			}
		}
		if len(r.passes) == 0 {
			first := r.solveParts(ctx, r.firstPass)
			if r.tracker.resume(); ctx.Err() != nil {
				return
			}
			r.passes = append(r.passes, first)
		}
		finer := r.secondPass(r.passes[0])
		for i := 0; finer != nil && i < len(p.searched); i++ {
			if job, needed := finer(p.searched[i]); needed && !yield(p.searched[i], job) {
				return
			}
		}
	}
}

// relaxPiece returns the strongest relaxation that was solved at a piece other than a problem's root.
func (r *run) relaxPiece(ctx context.Context, p problem, s Selection) (*Relaxation, error) {
	count := 0
	if len(p.searched) != 1 {
		count++ // for the root that they share
	}
	for part, job := range r.replay(ctx, p) {
		job.Settings.Watch = &tree.Watch{Piece: s.Piece - count}
		result := job.Solve(ctx)
		if !job.Settings.Watch.Sees(result) {
			count += len(result.Pieces)
			continue
		}
		if result.Watched == nil {
			return nil, fmt.Errorf("a solve runs no relaxation at piece %d: %s", s.Piece, result.Pieces[s.Piece-count].Outcome)
		}
		listed, notes, err := r.watched(ctx, result, s.Piece-count, s)
		if err != nil {
			return nil, err
		}
		found := r.publish(listed, r.names(part), notes...)
		found.Solved = s.Order == 0
		return found, nil
	}
	return nil, fmt.Errorf("there is no piece %d: the search ends with piece %d", s.Piece, count-1)
}

// watched lists the relaxation that a search kept, or its piece at the selected order. id is the piece's number in that search.
func (r *run) watched(ctx context.Context, result tree.Result, id int, s Selection) (listed *listing.Relaxation, notes []string, err error) {
	listed, piece := result.Watched(), result.Pieces[id]
	switch {
	case s.Order == 0:
		notes = []string{fmt.Sprintf("This is the strongest relaxation that a solve runs at piece %d.", s.Piece), r.valueNote(piece.Relaxed)}
	case listed.Source == nil:
		return nil, nil, fmt.Errorf("piece %d is a linear program, which has no order; leave out --order or --piece", s.Piece)
	default:
		notes = []string{fmt.Sprintf("This is not what a solve runs: it is piece %d with all the monomials of order %d.", s.Piece, s.Order)}
		if listed, err = r.build(ctx, listed.Source, moment.Level{Shape: moment.Full, Order: s.Order}); err != nil {
			return nil, nil, err
		}
	}
	if s.Piece > 0 {
		notes = append(notes, fmt.Sprintf("It bounds the objective on that piece alone (%s).", piece.Decision))
	}
	if listed.Cutoff != nil {
		notes = append(notes, fmt.Sprintf("The search had a point by then, and sought only objectives better than %.10g: the bound is the weaker of that number and the value.",
			r.sense()*listed.Cutoff.Float()+0))
	}
	return listed, notes, nil
}

func (r *run) valueNote(value float64) string {
	switch {
	case math.IsNaN(value):
		return "The solve stops it early, so the result gives no value for it."
	case math.IsInf(value, 1):
		return "It is infeasible."
	case math.IsInf(value, -1):
		return "It is unbounded, so it gives no bound."
	}
	return fmt.Sprintf("Its value is %.10g.", r.sense()*value+0)
}

// relaxRoot returns the strongest relaxation solved at the root of each of a problem's searches, or else what would have been.
func (r *run) relaxRoot(ctx context.Context, p problem, order int) (*Relaxation, error) {
	// A root that takes too long to solve can still be built in the other half of the time.
	searching := ctx
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		searching, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	var all []*listing.Relaxation
	var notes []string
	unsolved := 0
	for _, part := range p.searched {
		job := r.job(part)
		job.Settings.Watch = &tree.Watch{}
		var listed *listing.Relaxation
		var err error
		if result := job.Solve(searching); result.Watched != nil && searching.Err() == nil {
			listed, notes, err = r.watched(ctx, result, 0, Selection{Order: order})
		} else {
			notes = []string{"A solve runs no relaxation at the root (" + result.Pieces[0].Outcome + "). This is the one that it would build there."}
			if unsolved++; searching.Err() != nil {
				notes[0] = "This may not be what a solve runs: it is the root before any search, which was not done with it in half the time allowed; raise --time-limit."
			}
			level := moment.Level{}
			if order > 0 {
				level = moment.Level{Shape: moment.Full, Order: order}
			}
			listed, _, err = r.root(ctx, part, nil, level)
		}
		if all = append(all, listed); err != nil {
			return nil, err
		}
	}
	if len(all) != 1 {
		notes = p.joinedNotes(unsolved, slices.ContainsFunc(all, func(l *listing.Relaxation) bool { return l.Cutoff != nil }))
	}
	found := r.publish(listing.Join(all), r.names(p.searched...), notes...)
	found.Solved = unsolved == 0 && len(all) > 0 && order == 0
	return found, nil
}

func (p problem) joinedNotes(unsolved int, cut bool) []string {
	if len(p.searched) == 0 {
		return []string{fmt.Sprintf("This part is %s, whose relaxation has its variables.", p.rootOutcome())}
	}
	notes := []string{fmt.Sprintf("A solve splits this into %d independent problems. These are the strongest relaxations that it runs at their roots, side by side.", len(p.searched))}
	if unsolved > 0 {
		notes = append(notes, fmt.Sprintf("At %d of those roots it runs none, or none in half the time allowed, and the one that it would build stands in.", unsolved))
	}
	if cut {
		notes = append(notes, "Some keep only the points better than one that the search had by then, so their values bound only those.")
	}
	return notes
}

// relaxBeforeSearch returns the full relaxation of a problem's root, with the cuts of its first loops.
func (r *run) relaxBeforeSearch(ctx context.Context, p problem, s Selection) (*Relaxation, error) {
	loops, numbers, err := r.firstLoops(ctx, p, s.Loop)
	if err != nil {
		return nil, err
	}
	var all []*listing.Relaxation
	var leftOut []string
	for _, part := range p.searched {
		listed, conditional, err := r.root(ctx, part, loops[part], moment.Level{Shape: moment.Full, Order: s.Order})
		if err != nil {
			return nil, err
		}
		all = append(all, listed)
		for _, k := range conditional {
			leftOut = append(leftOut, fmt.Sprint(numbers[part][k]))
		}
	}
	notes := []string{"This is not what a solve runs: it is the root before any search, with all the monomials of its order. Leave out --order and --loop for the one that it does."}
	if len(leftOut) > 0 {
		notes = append(notes, "These loops' cuts hold on only some pieces, and are left out: "+strings.Join(leftOut, ", ")+".")
	}
	if len(all) == 0 {
		notes = p.joinedNotes(0, false)
	}
	return r.publish(listing.Join(all), r.names(p.searched...), notes...), nil
}

// firstLoops returns so many of a problem's loops by part, with the numbers that they have in the problem.
func (r *run) firstLoops(ctx context.Context, p problem, wanted int) (loops map[int][]tree.Loop, numbers map[int][]int, err error) {
	if wanted == 0 {
		return nil, nil, nil
	}
	loops, numbers = map[int][]tree.Loop{}, map[int][]int{}
	count := 0
	for part, job := range r.replay(ctx, p) {
		job.Settings.Enough = func(state tree.State) bool { return count+state.Loops >= wanted }
		for _, loop := range job.Solve(ctx).Loops {
			loops[part], numbers[part] = append(loops[part], loop), append(numbers[part], count)
			if count++; count == wanted {
				return loops, numbers, nil
			}
		}
	}
	return nil, nil, &LoopError{Requested: wanted, Last: count}
}

// root lists a part's root before any search. conditional has the loops whose cuts do not hold on all of it.
func (r *run) root(ctx context.Context, part int, loops []tree.Loop, level moment.Level) (listed *listing.Relaxation, conditional []int, err error) {
	source, conditional, err := search.Root(ctx, infer.New(r.Parts[part].Statement, infer.Options{}), r.Parts[part], loops)
	if err != nil {
		return nil, nil, notBuilt(err)
	}
	if source == nil {
		return listing.Empty(), conditional, nil
	}
	listed, err = r.build(ctx, source, level)
	return listed, conditional, err
}

// names returns those of the model's variables in some parts, but for the ones that a for-all ranges over.
func (r *run) names(parts ...int) (names []string) {
	for _, part := range parts {
		for v, variable := range r.Parts[part].Variables {
			if variable.Owner != statement.Local && r.Parts[part].Origin.Variables[v] < len(r.model.Variables) {
				names = append(names, variable.Name)
			}
		}
	}
	return names
}
