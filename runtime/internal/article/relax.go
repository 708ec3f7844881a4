package article

import (
	"context"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article/internal/pop"
)

// Relaxed is one (P_k), scaled, from which package moment builds a relaxation of any order.
type Relaxed struct {
	*pop.View
	// Names has one for each variable number: the article's, and then the multipliers that are kept.
	Names []string
	// Loop is k. It is less than was asked for if the run ends before then.
	Loop int
}

// Relax returns (P_k) for k = loop, running the algorithm as far as its cuts require. The program must not be refused.
func Relax(ctx context.Context, program *bytecode.Program, parameters []poly.Rat, settings Settings, loop int) (*Relaxed, error) {
	p, err := load(ctx, program.Article, parameters, settings)
	if err != nil {
		return nil, err
	}
	r := &run{problem: p, settings: settings, variables: len(program.Model.Variables)}
	r.exchange(ctx, min(loop, mostLoops))
	view, err := p.execute(p.Relaxed, r.cuts).View(p.domain)
	if err != nil {
		return nil, err
	}
	return &Relaxed{view, p.names, len(r.cuts)}, nil
}
