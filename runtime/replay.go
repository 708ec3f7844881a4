package runtime

import (
	"context"
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/engine"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/pieces"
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

// relaxPiece returns the relaxation that was last solved at a piece other than a problem's root.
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
		piece := result.Pieces[s.Piece-count]
		if result.Watched == nil {
			return nil, fmt.Errorf("the solve needed no relaxation at piece %d: %s", s.Piece, piece.Outcome)
		}
		listed := result.Watched()
		if s.Order == 0 {
			found := r.publish(listed, r.names(part), r.solvedNotes(listed, piece, s.Piece)...)
			found.Solved = true
			return found, nil
		}
		if listed.Source == nil {
			return nil, fmt.Errorf("piece %d is a linear program, which has no order; leave out --order", s.Piece)
		}
		listed, err := r.build(ctx, listed.Source, moment.Level{Shape: moment.Full, Order: s.Order})
		if err != nil {
			return nil, err
		}
		note := fmt.Sprintf("This is not what a solve runs: it is piece %d with all the monomials of order %d.", s.Piece, s.Order)
		return r.publish(listed, r.names(part), append([]string{note}, r.scopeNotes(listed.Cutoff, s.Piece)...)...), nil
	}
	return nil, fmt.Errorf("there is no piece %d: the search ends with piece %d", s.Piece, count-1)
}

func (r *run) solvedNotes(listed *listing.Relaxation, piece tree.Piece, id int) []string {
	value := fmt.Sprintf("Its value is %.10g.", r.sense()*piece.Relaxed+0)
	switch {
	case math.IsNaN(piece.Relaxed):
		value = "The solve stopped it early, so the result gives no value for it."
	case math.IsInf(piece.Relaxed, 1):
		value = "It is infeasible."
	case math.IsInf(piece.Relaxed, -1):
		value = "It is unbounded, so it gave no bound."
	}
	opening := fmt.Sprintf("This is the relaxation that a solve last runs at piece %d (%s). %s", id, piece.Decision, value)
	return append([]string{opening}, r.scopeNotes(listed.Cutoff, id)...)
}

// scopeNotes say which points a relaxation's value does not bound.
func (r *run) scopeNotes(cutoff *poly.Rat, piece int) (notes []string) {
	if piece > 0 {
		notes = append(notes, "It bounds the objective on that piece alone.")
	}
	if cutoff != nil {
		notes = append(notes, fmt.Sprintf("The search had a point by then, and kept only those better than %.10g: the bound is the weaker of that number and the value.",
			r.sense()*cutoff.Float()+0))
	}
	return notes
}

// relaxRoot returns what was last solved at the root of each of a problem's searches, or else what would have been.
func (r *run) relaxRoot(ctx context.Context, p problem) (*Relaxation, error) {
	var all []*listing.Relaxation
	var notes []string
	unsolved, cut := 0, false
	for _, part := range p.searched {
		job := r.job(part)
		job.Settings.Watch = &tree.Watch{}
		result := job.Solve(ctx)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if result.Watched != nil {
			listed := result.Watched()
			all, notes, cut = append(all, listed), r.solvedNotes(listed, result.Pieces[0], 0), cut || listed.Cutoff != nil
			continue
		}
		listed, _, err := r.root(ctx, part, nil, moment.Level{})
		if err != nil {
			return nil, err
		}
		all, unsolved = append(all, listed), unsolved+1
		notes = []string{fmt.Sprintf("A solve runs no relaxation at the root (%s). This is the one that it would build there.", result.Pieces[0].Outcome)}
	}
	if len(all) != 1 {
		notes = p.joinedNotes(unsolved, cut)
	}
	found := r.publish(listing.Join(all), r.names(p.searched...), notes...)
	found.Solved = unsolved == 0 && len(all) > 0
	return found, nil
}

func (p problem) joinedNotes(unsolved int, cut bool) []string {
	if len(p.searched) == 0 {
		return []string{fmt.Sprintf("This part is %s, whose relaxation has its variables.", p.rootOutcome())}
	}
	notes := []string{fmt.Sprintf("A solve splits this into %d independent problems. These are the relaxations that it last runs at their roots, side by side.", len(p.searched))}
	if unsolved > 0 {
		notes = append(notes, fmt.Sprintf("At %d of those roots it runs none, and the one that it would build stands in.", unsolved))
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
	notes := []string{"This is not what a solve runs: it is the root before any search, with all the monomials of its order. Leave out --order and --loop for the one that is solved."}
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
	source, conditional, err := pieces.Root(ctx, infer.New(r.Parts[part].Statement, infer.Options{}), r.Parts[part], loops)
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
