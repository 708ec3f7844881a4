package article

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/article/internal/pop"
	"github.com/blv-lang/blv/runtime/internal/interval"
	"github.com/blv-lang/blv/runtime/internal/template"
)

// problem is the article's formulation with its parameters bound. Its variables
// are the compiled ones, and then the multipliers that have no expression.
type problem struct {
	*bytecode.Problem
	parameters   []poly.Rat
	names        []string
	followers    []int
	objective, f poly.Poly // F and f
	g            []pop.Row // the lower constraints
	u            pop.Problem
	multiplier   map[int]int // the variable, by lower constraint
	domain       pop.Domain  // around U
}

var errMemory = errors.New("even the lowest order is over the memory limit; raise --max-memory")

// leastBytes is a lower estimate of the memory that a relaxation of (P_0) takes:
// that of the solver's dense matrix at order 1, once each linear equation has removed a variable.
func leastBytes(p *bytecode.Problem) float64 {
	free := len(p.Variables)
	for _, in := range p.Relaxed.Code {
		if in.Op == bytecode.OpStationary {
			g := p.Groups[in.Group]
			free += len(g.Constraints) - len(g.Variables)
		} else if in.Op == bytecode.OpIdeal && in.Poly.DegreeIn(func(v int) bool { return v < len(p.Variables) }) == 1 {
			free--
		}
	}
	const bytesPerEntry = 4 // of a triangle
	n := float64(max(free, 0))
	moments := n * (n + 3) / 2
	return bytesPerEntry * moments * moments
}

// load fails with errMemory before any exact algebra, which cannot be interrupted, or else as pop.Problem.View does.
func load(ctx context.Context, compiled *bytecode.Problem, parameters []poly.Rat, settings Settings) (*problem, error) {
	if leastBytes(compiled) > float64(settings.MaxMemory) {
		return nil, errMemory
	}
	p := &problem{Problem: compiled, parameters: parameters, multiplier: map[int]int{}}
	p.objective, p.f, p.g = p.bind(p.Upper.Objective), p.bind(p.Lower.Objective), p.rows("g", p.Lower)
	p.u = pop.Problem{Objective: p.objective, Rows: append(p.rows("h", p.Upper), p.g...)}
	box := interval.Space(len(p.Variables))
	for v, variable := range p.Variables {
		p.names, p.u.Variables = append(p.names, variable.Name), append(p.u.Variables, v)
		switch variable.Role {
		case bytecode.Follower:
			p.followers = append(p.followers, v)
		case bytecode.Dual:
			p.multiplier[variable.Prices] = v
		case bytecode.Leader, bytecode.Local:
		}
		if variable.Lo != nil {
			box[v].Lo = -roundUp(variable.Lo.Neg())
		}
		if variable.Hi != nil {
			box[v].Hi = roundUp(*variable.Hi)
		}
	}
	var err error
	if p.domain, err = p.u.Survey(ctx, box); err != nil {
		return nil, err
	}
	for _, in := range p.Relaxed.Code {
		if in.Op == bytecode.OpStationary {
			p.keepMultipliers(p.Groups[in.Group])
		}
	}
	return p, nil
}

// roundUp returns the least float that is at least r.
func roundUp(r poly.Rat) float64 {
	f := r.Float()
	if math.IsInf(f, -1) || (!math.IsInf(f, 1) && poly.FromFloat(f).Cmp(r) < 0) {
		return math.Nextafter(f, math.Inf(1))
	}
	return f
}

func (p *problem) bind(q poly.Poly) poly.Poly { return template.Bind(q, p.parameters) }

func (p *problem) isFollower(v int) bool {
	return v < len(p.Variables) && p.Variables[v].Role == bytecode.Follower
}

func (p *problem) rows(letter string, level bytecode.Level) (rows []pop.Row) {
	for j, c := range level.Constraints {
		row := pop.Row{Name: c.Label, Poly: p.bind(c.Poly), Equality: c.Equality}
		if c.Label == "" {
			row.Name = fmt.Sprintf("%s%d", letter, j+1)
		} else if c.Element > 0 {
			row.Name = fmt.Sprintf("%s[%d]", c.Label, c.Element)
		}
		rows = append(rows, row)
	}
	return rows
}

// keepMultipliers gives a variable to each of a group's multipliers, with the unit at which its constraint balances f.
func (p *problem) keepMultipliers(g bytecode.Group) {
	among := func(v int) bool { return slices.Contains(g.Variables, v) }
	size := p.domain.Size(p.f.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, among) }), among)
	for _, j := range g.Constraints {
		if _, priced := p.multiplier[j]; priced {
			continue
		}
		unit := math.Exp2(math.Round(math.Log2(size / p.domain.Size(p.g[j].Poly, among))))
		if !(unit > 0) || math.IsInf(unit, 1) {
			unit = 1
		}
		p.multiplier[j], p.names = len(p.names), append(p.names, "mu_"+p.g[j].Name)
		p.domain.Box, p.domain.Units = append(p.domain.Box, interval.All()), append(p.domain.Units, unit)
	}
}

// execute runs a routine. It gives the generators whose ideal and quadratic module package moment truncates.
func (p *problem) execute(routine bytecode.Routine, cuts []pop.Row) (s pop.Problem) {
	for _, in := range routine.Code {
		switch in.Op {
		case bytecode.OpBasis:
			s.Variables = slices.Clone(in.Variables)
		case bytecode.OpMoment: // the localizing block of 1, which every truncation has
		case bytecode.OpLocalize:
			s.Rows = append(s.Rows, p.generator(in, 2*(routine.Order-in.Degree)))
		case bytecode.OpIdeal:
			s.Rows = append(s.Rows, p.generator(in, 2*routine.Order-in.Degree))
		case bytecode.OpStationary:
			p.stationary(&s, p.Groups[in.Group])
		case bytecode.OpCuts:
			s.Rows = append(s.Rows, cuts...)
		case bytecode.OpMinimize:
			s.Objective = p.bind(in.Poly)
		}
	}
	return s
}

func (p *problem) generator(in bytecode.Instruction, degree int) pop.Row {
	return pop.Row{Name: p.nameOf(in), Poly: p.bind(in.Poly), Equality: in.Op == bytecode.OpIdeal, Degree: degree, OfK: in.Origin >= bytecode.FromStationarity}
}

func (p *problem) nameOf(in bytecode.Instruction) string {
	switch in.Origin {
	case bytecode.FromUpper:
		return p.u.Rows[in.Index].Name
	case bytecode.FromStationarity:
		return "stationarity in " + p.names[in.Index]
	case bytecode.FromSign:
		return "sign for " + p.g[in.Index].Name
	case bytecode.FromComplementarity:
		return "complementarity of " + p.g[in.Index].Name
	default:
		return p.g[in.Index].Name
	}
}

// stationary adds the KKT conditions of a group whose multipliers are variables.
func (p *problem) stationary(s *pop.Problem, g bytecode.Group) {
	lagrangian := []poly.Poly{p.f}
	for _, j := range g.Constraints {
		mu := poly.Var(p.multiplier[j])
		product := mu.Mul(p.g[j].Poly)
		if lagrangian = append(lagrangian, product.Neg()); p.multiplier[j] >= len(p.Variables) {
			s.Variables = append(s.Variables, p.multiplier[j])
		}
		if !p.g[j].Equality {
			s.Rows = append(s.Rows, pop.Row{Name: "complementarity of " + p.g[j].Name, Poly: product, Equality: true}, pop.Row{Name: "sign for " + p.g[j].Name, Poly: mu})
		}
	}
	gradient := exact.Gradient(poly.Sum(lagrangian...), func(v int) bool { return slices.Contains(g.Variables, v) })
	for _, v := range g.Variables {
		s.Rows = append(s.Rows, pop.Row{Name: "stationarity in " + p.names[v], Poly: gradient[v], Equality: true})
	}
}
