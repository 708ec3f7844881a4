// Package compiler turns the source of a model into a program for the runtime.
//
// Everything symbolic happens here, once, in exact rationals, and holds for
// every value of the parameters. Each pass is a package under internal. A pass
// that searches has a budget that counts work and never time, and a sound
// answer to give when the budget ends, so the same source gives the same program.
package compiler

import (
	"context"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/emit"
	"github.com/blv-lang/blv/compiler/internal/extension"
	"github.com/blv-lang/blv/compiler/internal/kkt"
	"github.com/blv-lang/blv/compiler/internal/multiplier"
	"github.com/blv-lang/blv/compiler/internal/presolve"
	"github.com/blv-lang/blv/compiler/internal/ranges"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/split"
	"github.com/blv-lang/blv/compiler/internal/uncouple"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Options control a compilation. The zero value is the default.
type Options struct {
	// ReadFile reads an imported file or a table. The default reads regular files from disk.
	ReadFile func(path string) ([]byte, error)
	// Warn, if not nil, is given each warning that Check would return.
	Warn func(lang.Diagnostic)
	// SkipArticle leaves out the article's formulation, which only the plain
	// method runs, and which takes the most work to derive.
	SkipArticle bool
}

// Compile compiles a model. The path names the source in diagnostics, and
// imports are found beside it. An error in the model is a lang.Diagnostics.
func Compile(ctx context.Context, path string, source []byte, o Options) (*bytecode.Program, error) {
	sources := []string{string(source)}
	model, _, err := o.keepingImports(&sources).expand(ctx, path, source)
	if err != nil {
		return nil, err
	}
	c := compilation{ctx, &bytecode.Program{Model: *model, Sources: sources}, algebra.Fresh(model)}
	if err := work.Await(ctx, func() error { return c.run(o) }); err != nil {
		return nil, err
	}
	return c.program, nil
}

type compilation struct {
	ctx     context.Context
	program *bytecode.Program
	fresh   func(stem string) string
}

func (c compilation) run(o Options) error {
	c.program.Conditions = c.program.Model.Conditions()
	// A Problem has one follower and no for-all constraint. Other models are solved as they are written.
	if m := &c.program.Model; len(m.Followers) <= 1 && len(m.ForAll) == 0 {
		whole := presolve.Model(m)
		c.formulateForSearch(whole)
		if !o.SkipArticle && m.BeyondArticle() == "" && c.ctx.Err() == nil {
			c.formulateAsArticle(whole)
		}
	}
	if err := c.ctx.Err(); err != nil {
		return err
	}
	return c.program.Verify()
}

func (c compilation) formulateForSearch(whole bytecode.Problem) {
	var parts []bytecode.Problem
	for _, block := range uncouple.Problems(c.ctx, split.Parts(whole), c.fresh) {
		parts = append(parts, split.Parts(block)...)
	}
	groups := 0
	for i := range parts {
		parts[i].Groups = split.Groups(&parts[i])
		groups += len(parts[i].Groups)
	}
	for i := 0; i < len(parts) && c.ctx.Err() == nil; i++ {
		c.advise(&parts[i], groups)
	}
	c.program.Parts = parts
}

// advise finds a part's extensions and multiplier expressions. The optimality
// conditions settle a convex follower by themselves, so it gets only what comes at once.
func (c compilation) advise(p *bytecode.Problem, groups int) {
	const convexWork, leastWork = 4_000, 400 // for all the model's groups, and for one
	if algebra.HasConvexFollower(p) {
		c.ctx = work.Capped(c.ctx, max(convexWork/groups, leastWork))
	}
	crowding := work.Crowding(groups)
	multiplier.Part(c.ctx, p, c.analyse(p, crowding), crowding)
	emit.Routines(p, kkt.Part(c.ctx, p))
}

func (c compilation) formulateAsArticle(whole bytecode.Problem) {
	p := new(presolve.Eliminate(c.ctx, whole))
	p.Groups = split.Groups(p)
	// One dense relaxation of so many groups fits in no memory, whatever is derived for it.
	const hopeless = 1_000
	if len(p.Groups) >= hopeless {
		c.ctx = work.Capped(c.ctx, 0)
	}
	regions := c.analyse(p, work.Crowding(len(p.Groups)))
	multiplier.Article(c.ctx, &c.program.Model, p, regions)
	emit.Routines(p, kkt.Article(c.ctx, p, regions.Replies))
	c.program.Article = p
}

// analyse runs the passes that the two formulations share.
func (c compilation) analyse(p *bytecode.Problem, crowding int) sign.Regions {
	box := ranges.Set(c.ctx, p)
	regions := sign.NewRegions(c.ctx, p, box, func(v int) string { return c.program.Name(p, v) })
	extension.Set(c.ctx, p, regions.U, crowding, c.fresh)
	return regions
}
