// Package load turns a compiled program into the statements that the search solves.
//
// The statement comes from the model alone. All else in a program is advice: its
// change of variables is checked before it is used, and its extensions,
// multiplier expressions and optimality conditions are proposals for the trusted core.
package load

import (
	"context"
	"errors"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/optimality"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/template"
)

// Loaded is a program with its parameters bound.
type Loaded struct {
	Written *statement.Statement
	// Change is the compiler's change of variables, and is empty if it made none that checks.
	Change statement.Change
	Whole  *statement.Statement // Written after Change
	Parts  []*Part              // Whole's independent problems
}

// Part is an independent problem, with what the compiler found out about it.
type Part struct {
	*statement.Statement
	Groups []optimality.Group

	parameters []poly.Rat
	advice     []advice
}

// advice is one group of a compiled problem.
type advice struct {
	problem  *bytecode.Problem
	group    *bytecode.Group
	template *template.Template
	// number has the number in Whole of each of the problem's variables.
	number []int
}

// Program binds a program's parameters. It fails only if ctx ends.
func Program(ctx context.Context, p *bytecode.Program, parameters []poly.Rat) (*Loaded, error) {
	l := &Loaded{Written: statement.Of(&p.Model, parameters)}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	numbers := l.changeVariables(p.Parts)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	parts, apart := l.Whole.Parts(l.Whole.Components())
	if !apart {
		return nil, errors.New("internal error: the model's components are not independent")
	}
	home := make([]*Part, len(l.Whole.Variables))
	for _, s := range parts {
		part := &Part{Statement: s, parameters: parameters}
		for _, v := range s.Origin.Variables {
			home[v] = part
		}
		l.Parts = append(l.Parts, part)
	}
	l.dealGroups(p, home)
	for i, number := range numbers {
		if number != nil {
			dealAdvice(&p.Parts[i], number, home)
		}
	}
	return l, ctx.Err()
}

func dealAdvice(problem *bytecode.Problem, number []int, home []*Part) {
	templates := template.Of(problem)
	for i := range problem.Groups {
		if g := &problem.Groups[i]; len(g.Variables) > 0 {
			part := home[number[g.Variables[0]]]
			part.advice = append(part.advice, advice{problem, g, &templates[i], number})
		}
	}
}
