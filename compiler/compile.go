// Package compiler turns the source of a model into a program for the runtime.
//
// Everything symbolic happens here, once, in exact rationals, and holds for
// every value of the parameters. Each pass is a package under internal. A pass
// that searches has a budget that counts work and never time, and a sound
// answer to give when the budget ends, so the same source gives the same program.
package compiler

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/emit"
	"github.com/blv-lang/blv/compiler/internal/presolve"
	"github.com/blv-lang/blv/compiler/internal/split"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Options control a compilation. The zero value is the default.
type Options struct {
	// ReadFile reads an imported file. The default reads regular files of up to 16 MiB from disk.
	ReadFile func(path string) ([]byte, error)
	// SkipArticle leaves out the article's formulation, which only the plain
	// method runs, and which takes the most work to derive.
	SkipArticle bool
}

// Compile compiles a model. The path names the source in diagnostics, and
// imports are found beside it. An error in the model is a lang.Diagnostics.
func Compile(ctx context.Context, path string, source []byte, o Options) (*bytecode.Program, error) {
	model, _, err := o.expand(ctx, path, source)
	if err != nil {
		return nil, err
	}
	whole := presolve.Model(ctx, model)
	program := &bytecode.Program{Model: *model, Parts: split.Parts(&whole)}
	for i := range program.Parts {
		formulate(&program.Parts[i])
	}
	if !o.SkipArticle {
		formulate(&whole)
		program.Article = &whole
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := program.Verify(); err != nil {
		return nil, err
	}
	return program, nil
}

func formulate(p *bytecode.Problem) {
	roles := algebra.Roles(p.Variables)
	p.Groups = split.Groups(p)
	var k emit.Conditions
	for i := range p.Groups {
		g := &p.Groups[i]
		g.Method = "kept as variables"
		g.Regular = !slices.ContainsFunc(g.Constraints, func(j int) bool { return roles.Degree(p.Lower.Constraints[j].Poly) > 1 })
		k.Stationary = append(k.Stationary, i)
		kind := "constant"
		for _, j := range g.Constraints {
			if slices.ContainsFunc(p.Lower.Constraints[j].Poly.Variables(), roles.IsLeader) {
				p.Extension.Unproved, kind = append(p.Extension.Unproved, j), "none"
			}
		}
		p.Extension.Kinds = append(p.Extension.Kinds, kind)
	}
	for i, y := range roles.Select(roles.IsFollower) {
		p.Extension.Slots = append(p.Extension.Slots, bytecode.Slot{
			Name: "z(" + p.Variables[y].Name + ")", Numerator: poly.Var(bytecode.FirstRival + y), Denominator: algebra.Int(1), Root: 1,
		})
		p.Extension.Q = append(p.Extension.Q, poly.Var(bytecode.FirstSlot+i))
	}
	emit.Routines(p, k)
}
