package columns

import (
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/columns/relax"
	"github.com/blv-lang/blv/runtime/internal/columns/rival"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// engine has what all visits share.
type engine struct {
	problem  *form.Problem
	network  *domain.Network
	check    follower.Checker
	settings tree.Settings

	lock sync.Mutex
	idle []*worker

	// The rest changes only between visits.
	knowledge
	// givenUp is why the search is to end early, or else Interrupted.
	givenUp tree.Ending
	open    int
}

// knowledge is what visits have learnt. Each begins with a copy.
type knowledge struct {
	// root is the chain of bounds that hold everywhere, and pool has the cuts that do.
	root    *domain.Bound
	pool    []*form.Row
	history history
	effort  effort
}

// effort counts work, so that guessing can be held to a share of it.
type effort struct {
	nodes, solves         int
	iterations, guessing  int
	guesses, improvements int
	// refusals counts the points that a check has not accepted.
	refusals int
}

func (e *effort) add(more effort) {
	e.nodes, e.solves, e.iterations, e.guessing = e.nodes+more.nodes, e.solves+more.solves, e.iterations+more.iterations, e.guessing+more.guessing
	e.guesses, e.improvements, e.refusals = e.guesses+more.guesses, e.improvements+more.improvements, e.refusals+more.refusals
}

// worker is the memory that a visit works in. What a visit does must not depend on which it gets.
type worker struct {
	*relax.Relaxation
	followers []*rival.Follower
}

func newEngine(p *form.Problem, check follower.Checker, settings tree.Settings) *engine {
	e := &engine{problem: p, network: domain.NewNetwork(&p.Form), check: check, settings: settings}
	e.history = newHistory(len(p.Pairs) + len(p.Box))
	return e
}

func (e *engine) hire() *worker {
	e.lock.Lock()
	if last := len(e.idle) - 1; last >= 0 {
		defer e.lock.Unlock()
		w := e.idle[last]
		e.idle = e.idle[:last]
		return w
	}
	e.lock.Unlock()
	w := &worker{Relaxation: relax.New(domain.New(e.network))}
	for i := range e.problem.Discrete {
		w.followers = append(w.followers, rival.New(e.problem, &e.problem.Discrete[i]))
	}
	return w
}

func (e *engine) release(w *worker) {
	e.lock.Lock()
	defer e.lock.Unlock()
	e.idle = append(e.idle, w)
}

// Begin implements tree.Engine.
func (e *engine) Begin(cell *tree.Cell[*node], n *node, best *tree.Incumbent) tree.Visit {
	v := &visit{engine: e, problem: e.problem, knowledge: e.knowledge, first: *n}
	v.first.cell, v.pool, v.history = cell, slices.Clip(e.pool), e.history.clone()
	v.shared = len(v.pool)
	v.setBest(best)
	return v
}

// Merge implements tree.Visit.
func (v *visit) Merge() tree.Findings {
	e := v.engine
	if e.root == nil {
		e.root = v.root
	}
	e.pool = append(e.pool, v.pool[v.shared:]...)
	for _, o := range v.observations {
		e.history.record(o)
	}
	e.effort.add(v.spent)
	e.givenUp = max(e.givenUp, v.givenUp)
	if limit := e.settings.MaxMemory; limit > 0 && int64(e.open)*v.nodeBytes > limit {
		e.givenUp = tree.TooLarge
	}
	return tree.Findings{Best: v.best, Relaxations: v.spent.solves, Nodes: v.spent.nodes}
}
