package runtime

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article"
	"github.com/blv-lang/blv/runtime/internal/listing"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Selection names one relaxation of a program. Unless it is Searched, that is the full
// moment relaxation of (P_k), which under Auto is the root as it stands before the search.
type Selection struct {
	Part  int // 0 under Plain
	Order int // 0 for the lowest
	Loop  int // k: the relaxation of (P_k), with the cuts of the first k loops
	// Searched takes the one that Solve last solves at a Piece, under Auto, whatever its kind.
	// With an Order, it takes the full moment relaxation of the piece as it then stood.
	Searched bool
	Piece    int // its ID; 0 is the root, and any other implies Searched
}

// LoopError says that a part's run ends before the selected loop.
type LoopError struct{ Requested, Last int }

func (e *LoopError) Error() string {
	return fmt.Sprintf("there is no loop %d: the run ends in loop %d", e.Requested, e.Last)
}

// Relax returns one relaxation, solving as far as it takes to find it.
func Relax(ctx context.Context, program *bytecode.Program, options Options, selection Selection) (*Relaxation, error) {
	x, err := NewRelaxer(program, options)
	if err != nil {
		return nil, err
	}
	return x.Relax(ctx, selection)
}

// Relaxer gives several relaxations of a program, which it loads only once. It is not safe for concurrent use.
type Relaxer struct{ on *atlas }

// NewRelaxer checks the options and binds the parameters.
func NewRelaxer(program *bytecode.Program, options Options) (*Relaxer, error) {
	options.Progress, options.Certificate = nil, nil
	r, err := newRun(program, options)
	if err != nil {
		return nil, err
	}
	return &Relaxer{r.atlas()}, nil
}

// Relax is the function of that name.
func (x *Relaxer) Relax(ctx context.Context, s Selection) (*Relaxation, error) {
	a := x.on
	if min(s.Part, s.Order, s.Loop, s.Piece) < 0 || s.Part >= len(a.problems) || (a.Method == Plain && s.Part > 0) {
		return nil, fmt.Errorf("there is no relaxation of part %d, order %d, loop %d, piece %d", s.Part+1, s.Order, s.Loop, s.Piece)
	}
	s.Searched = s.Searched || s.Piece > 0
	var found *Relaxation
	var err error
	switch p := a.problems[s.Part]; {
	case s.Order > poly.MaxDegree/2:
		err = fmt.Errorf("order %d is too high to build", s.Order)
	case s.Searched && a.Method == Plain:
		err = errors.New("the article's method has no pieces; choose a relaxation by --loop and --order")
	case s.Searched && s.Loop > 0:
		err = errors.New("a piece has the cuts that the search gave it; leave out --loop or --piece")
	case a.Method == Plain:
		found, err = a.relaxArticle(ctx, s)
	case !s.Searched:
		found, err = a.relaxBeforeSearch(ctx, p, s)
	case s.Piece > 0:
		found, err = a.relaxPiece(ctx, p, s)
	default:
		found, err = a.relaxRoot(ctx, p, s.Order)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return found, err
}

func (r *run) relaxArticle(ctx context.Context, s Selection) (*Relaxation, error) {
	relaxed, err := article.Relax(ctx, r.program, r.parameters, r.articleSettings(), s.Loop)
	if err != nil {
		return nil, notBuilt(err)
	}
	if relaxed.Loop < s.Loop {
		return nil, &LoopError{Requested: s.Loop, Last: relaxed.Loop}
	}
	source := &listing.Scaled{
		Problem: &relaxed.Problem, Axes: relaxed.Frame, Numbers: relaxed.Reduced.Variables,
		Name: func(v int) string { return relaxed.Names[v] }, Offset: relaxed.Offset, Scale: relaxed.Scale,
	}
	for _, row := range relaxed.Reduced.Rows {
		source.Rows = append(source.Rows, listing.Row{Name: row.Name, Poly: row.Poly})
	}
	listed, err := r.build(ctx, source, moment.Level{Shape: moment.Article, Order: s.Order})
	if err != nil {
		return nil, err
	}
	return r.publish(listed, relaxed.Names[:len(r.program.Article.Variables)],
		"This is the article's relaxation. The default method does not solve it; --method plain does, at the orders that its loops list."), nil
}

func notBuilt(cause error) error {
	return fmt.Errorf("no relaxation is built for this model: %w", cause)
}

// build lists a problem's moment relaxation at a level, whose order is 0 for the lowest.
func (r *run) build(ctx context.Context, source *listing.Scaled, level moment.Level) (*listing.Relaxation, error) {
	plan := moment.NewPlan(source.Problem, level)
	if level.Order != 0 && plan.Order != level.Order {
		return nil, fmt.Errorf("order %d is too low for the model's degree; the lowest is %d", level.Order, plan.Order)
	}
	if plan.Bytes > r.MaxMemory {
		return nil, fmt.Errorf("the relaxation of order %d needs about %d MiB, which is over the memory limit; choose a lower order or raise --max-memory", plan.Order, plan.Bytes>>20)
	}
	return source.List(plan.Build(ctx)), ctx.Err()
}

// publish puts a listing in the model's sense. names are the variables of the problem that it relaxes.
func (r *run) publish(l *listing.Relaxation, names []string, notes ...string) *Relaxation {
	kinds := [...]Kind{listing.Linear: LinearProgram, listing.Quadratic: QuadraticProgram, listing.Moment: MomentRelaxation}
	out := &Relaxation{
		Kind: kinds[l.Kind], Order: l.Order, Notes: notes, Objective: l.Objective,
		Offset: r.sense()*l.Offset + 0, Scale: r.sense() * l.Scale, Moments: l.Moments, sdp: l.SDP,
	}
	uses := map[string]int{}
	for _, v := range l.Variables {
		// Each group of a follower has a multiplier for its objective, and they come with one name.
		if uses[v.Name]++; uses[v.Name] > 1 {
			v.Name = fmt.Sprintf("%s_%d", v.Name, uses[v.Name])
		}
		out.Variables = append(out.Variables, ScaledVariable(v))
	}
	out.Removed = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return uses[name] > 0 })
	for _, g := range l.Ideal {
		out.Ideal = append(out.Ideal, Generator(g))
	}
	for _, g := range l.Module {
		out.Module = append(out.Module, Generator(g))
	}
	return out
}

// SDP returns the semidefinite program, whose unknown i is Moments[i] and whose
// block j is Module[j]. The model's objective is Offset + Scale times its value.
// The result must not be changed.
func (r *Relaxation) SDP() *sdp.Problem { return r.sdp }
