// Package kkt writes the rows of the article's set K (3.5) from the multiplier expressions.
//
// At a KKT point λ·d = φ. So an equation of stationarity, times any D for which
// each D·∂g/d is a polynomial, is free of λ. Each equation gets the least such D.
// Nothing is cancelled from φ and d, or from an equation: a common factor may
// vanish at the optimum, where the equation then holds and the quotient does not.
package kkt

import (
	"context"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/emit"
	"github.com/blv-lang/blv/compiler/internal/sign"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// The budget for one group's rows.
const baseWork, workPerTerm = 400_000, 10

// Follower is what the conditions are about.
type Follower struct {
	Constraints []bytecode.Constraint
	// Gradient is ∇f, by variable.
	Gradient map[int]poly.Poly
}

// NewFollower returns p's lower level.
func NewFollower(p *bytecode.Problem) Follower {
	return Follower{p.Lower.Constraints, exact.Gradient(p.Lower.Objective, algebra.Roles(p.Variables).IsFollower)}
}

// Article returns the conditions of the article's formulation: the rows of K for
// each group with expressions, and the multipliers as variables for the others.
func Article(ctx context.Context, p *bytecode.Problem, replies *sign.Region) (k emit.Conditions) {
	follower := NewFollower(p)
	for i, g := range p.Groups {
		rows, ok := follower.Rows(ctx, g)
		if !ok {
			k.Stationary = append(k.Stationary, i)
			continue
		}
		k.Relaxed = append(k.Relaxed, rows...)
		if g.Regular {
			rows, _ = follower.Rows(ctx, signedOn(ctx, replies, g))
			k.Check = append(k.Check, rows...)
		}
	}
	return k
}

// Part returns the conditions for the search: a continuous group's multipliers are
// variables, and K tightens those that are regular. The signs of d must hold for all replies.
func Part(ctx context.Context, p *bytecode.Problem) emit.Conditions {
	follower := NewFollower(p)
	k := emit.Conditions{Implied: true}
	for i, g := range p.Groups {
		if !algebra.Roles(p.Variables).AnyInteger(g.Variables) {
			k.Stationary = append(k.Stationary, i)
		}
		if g.Regular {
			rows, _ := follower.Rows(ctx, g)
			k.Relaxed = append(k.Relaxed, rows...)
		}
	}
	k.Check = k.Relaxed
	return k
}

// signedOn returns g with only the signs that hold on the region too.
func signedOn(ctx context.Context, region *sign.Region, g bytecode.Group) bytecode.Group {
	meter := work.New(ctx, baseWork)
	multipliers := make([]bytecode.Multiplier, len(g.Multipliers))
	for j, m := range g.Multipliers {
		if m.Sign != bytecode.Unsigned && !region.IsU() {
			if _, proved := region.Proves(meter, m.D, bytecode.Nonnegative); !proved {
				m.Sign = bytecode.Unsigned
			}
		}
		multipliers[j] = m
	}
	g.Multipliers = multipliers
	return g
}

// Rows returns a group's rows of K, some perhaps zero or repeated. It reports
// false if the group's multipliers are kept, or the rows are too large to write.
func (f Follower) Rows(ctx context.Context, g bytecode.Group) ([]bytecode.Instruction, bool) {
	if len(g.Multipliers) != len(g.Constraints) {
		return nil, false
	}
	size := 0
	for _, y := range g.Variables {
		size += len(f.Gradient[y].Terms())
	}
	meter := work.Sized(ctx, baseWork, workPerTerm, size)
	var rows []bytecode.Instruction
	for _, y := range g.Variables {
		rows = append(rows, row(bytecode.OpIdeal, f.stationarity(meter, g, y), bytecode.FromStationarity, y))
	}
	for i, j := range g.Constraints {
		m, c := g.Multipliers[i], f.Constraints[j]
		if c.Equality {
			continue
		}
		signed := m.Phi
		if m.Sign == bytecode.Unsigned {
			signed = meter.Mul(m.Phi, m.D)
		}
		rows = append(rows,
			row(bytecode.OpLocalize, signed, bytecode.FromSign, j),
			row(bytecode.OpIdeal, meter.Mul(m.Phi, c.Poly), bytecode.FromComplementarity, j))
	}
	if meter.Spent() {
		return nil, false
	}
	return rows, true
}

func row(op bytecode.Opcode, p poly.Poly, origin bytecode.Origin, index int) bytecode.Instruction {
	return bytecode.Instruction{Op: op, Poly: p, Origin: origin, Index: index}
}

// stationarity returns D·∂f/∂y - Σ φ·(D·∂g/∂y)/d.
func (f Follower) stationarity(meter *work.Meter, g bytecode.Group, y int) poly.Poly {
	equation, denominator := f.Gradient[y], algebra.Int(1)
	for i, j := range g.Constraints {
		m, slope := g.Multipliers[i], f.Constraints[j].Poly.Derivative(y)
		if slope.IsZero() {
			continue
		}
		slope, d := lowestTerms(meter, slope, m.D)
		cofactor, missing := lowestTerms(meter, denominator, d)
		if meter.Spent() {
			break
		}
		equation = meter.Mul(equation, missing).Sub(meter.Mul(m.Phi, meter.Mul(slope, cofactor)))
		denominator = meter.Mul(denominator, missing)
	}
	return equation
}

// lowestTerms returns a fraction equal to top/bottom, whose denominator is 1 if it is constant.
func lowestTerms(meter *work.Meter, top, bottom poly.Poly) (_, _ poly.Poly) {
	if meter.Spent() {
		return top, bottom
	}
	common := meter.GCD(top, bottom)
	if common.Degree() == bottom.Degree() {
		common = bottom
	}
	top, _ = meter.Divide(top, common)
	bottom, _ = meter.Divide(bottom, common)
	return top, bottom
}
