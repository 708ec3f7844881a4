package follower

import (
	"context"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/relax"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// The visits that each nested search of an escape may take.
const (
	Patient = 24 // for a path that a ray or a far point suggests
	Hasty   = 5  // for a mere guess
)

// Escape proves a problem unbounded by the far end of a path, or returns nil. From some point on, every constraint
// must hold along it, every reply be best, and the objective fall. The work counts nested visits and relaxations.
func (l *Lower) Escape(ctx context.Context, path statement.Path, patience int) (found *tree.Escape, work int) {
	if !l.falls(path) {
		return nil, 0
	}
	const mostTries, stride = 3, 1 << 10
	path, holds := l.farEnd(path)
	exactly, loosely := &escape{Lower: l, patience: patience}, &escape{Lower: l, patience: Hasty}
	for try, later := 0, path; holds && try < mostTries && ctx.Err() == nil; try++ {
		by := poly.Int(stride).Pow(try + 1)
		if exactly.restart(later) && exactly.repliesAreBest(ctx) && exactly.forAllsHold(ctx) {
			return &exactly.Escape, exactly.work + loosely.work
		}
		if try < mostTries-1 && loosely.restart(hastened(path, by)) && loosely.anyReplyServes(ctx) {
			return &loosely.Escape, exactly.work + loosely.work
		}
		later = advanced(later, by)
	}
	return nil, exactly.work + loosely.work
}

// falls reports whether the objective falls without limit along a path.
func (l *Lower) falls(path statement.Path) bool {
	rate, power := growth(path, path.Of(l.Statement.Objective))
	return rate.Sign() < 0 && power > 0
}

// growth returns the leading term rate·tᵖ of a polynomial in a path's variables.
func growth(path statement.Path, p poly.Poly) (rate poly.Rat, power int) {
	numerator, k := path.Quotient(p)
	if numerator.IsZero() {
		return poly.Rat{}, 0
	}
	if rate, power = numerator.Terms()[0].Coefficient, numerator.Degree(); k > 0 {
		rate, power = rate.Quo(path.Denominator.Terms()[0].Coefficient.Pow(k)), power-k*path.Denominator.Degree()
	}
	return rate, power
}

func advanced(path statement.Path, by poly.Rat) statement.Path {
	return path.Retimed(poly.Var(statement.Time).Add(poly.Const(by)))
}

// hastened starts a path later and runs it faster, so that its leading terms prevail from t = 0 on.
func hastened(path statement.Path, by poly.Rat) statement.Path {
	return path.Retimed(poly.Var(statement.Time).Scale(by).Add(poly.Const(by)))
}

// farEnd returns the path from where the signs of their coefficients show that the constraints hold, if there is such a place.
func (l *Lower) farEnd(path statement.Path) (statement.Path, bool) {
	const mostDoublings, stride = 40, 16
	s, denominators := l.Statement, poly.Int(1)
	for v, variable := range s.Variables {
		if p := path.Curve[v]; variable.Integer {
			if !p.Constant().IsInt() || slices.Contains(p.Variables(), statement.Inverse) {
				return path, false
			}
			content, _ := p.Scale(denominators).Add(poly.Var(statement.Inverse)).Primitive()
			denominators = denominators.Quo(content.Abs())
		}
	}
	path = path.Retimed(poly.Var(statement.Time).Scale(denominators))
	hasNegative := func(p poly.Poly) bool {
		return slices.ContainsFunc(p.Terms(), func(t poly.Term) bool { return t.Coefficient.Sign() < 0 })
	}
	for step := range mostDoublings {
		holds := path.Denominator.IsZero() || (path.Denominator.Constant().Sign() > 0 && !hasNegative(path.Denominator))
		for _, c := range s.Constraints {
			p, _ := path.Quotient(path.Of(c.Poly))
			if !p.IsZero() && (c.Equality || p.Terms()[0].Coefficient.Sign() < 0) {
				return path, false
			}
			holds = holds && !hasNegative(p)
		}
		if holds {
			return path, true
		}
		path = advanced(path, poly.Int(stride).Pow(step))
	}
	return path, false
}

type escape struct {
	*Lower
	tree.Escape
	patience, work int
	// stuck says that the last search to fail ran out of patience, and found no counterexample that a later start could leave behind.
	stuck bool
}

// restart begins again on a path, and reports whether that is worth while.
func (e *escape) restart(path statement.Path) bool {
	e.Escape = tree.Escape{Path: path}
	return !e.stuck
}

func (e *escape) forAllsHold(ctx context.Context) bool {
	s := e.Statement
	for k, all := range s.ForAlls {
		for j, body := range all.Body {
			for _, side := range sides(body) {
				worst := s.Along(e.Path, all.Variables, body.Poly.Scale(poly.Int(int64(side))), all.Where)
				if !e.shows(ctx, worst, nil, certificate.Nested{Kind: certificate.ForAll, Index: k, Body: j, Side: side}) {
					return false
				}
			}
		}
	}
	return true
}

// constraintsOn returns those of follower k that have one of some variables along the path, and their numbers.
func (e *escape) constraintsOn(k int, free []int) (constraints []statement.Constraint, numbers []int) {
	s := e.Statement
	for _, j := range s.Followers[k].Constraints {
		if c := s.Constraints[j]; s.Along(e.Path, free, c.Poly, nil).Objective.DegreeIn(func(v int) bool { return v < len(free) }) > 0 {
			constraints, numbers = append(constraints, c), append(numbers, j)
		}
	}
	return constraints, numbers
}

// excess returns by how much a polynomial exceeds its value on the path.
func (e *escape) excess(p poly.Poly) poly.Poly { return p.Sub(e.Statement.OnCurve(e.Of(p))) }

func (e *escape) repliesAreBest(ctx context.Context) bool {
	for k, f := range e.Statement.Followers {
		if len(f.Variables) == 0 {
			continue
		}
		constraints, numbers := e.constraintsOn(k, f.Variables)
		if slices.ContainsFunc(f.Variables, func(v int) bool { return e.gainsByMoving(v, f.Objective, constraints) }) {
			return false
		}
		problem := e.Statement.Along(e.Path, f.Variables, e.excess(f.Objective), constraints)
		copy(problem.Origin.Constraints, numbers)
		reply := map[int]poly.Poly{}
		for i, v := range f.Variables {
			if slices.Contains(e.Curve[v].Variables(), statement.Inverse) {
				reply = nil
				break
			}
			reply[i] = exact.Rename(e.Curve[v], func(int) int { return len(f.Variables) })
		}
		if !e.shows(ctx, problem, reply, certificate.Nested{Kind: certificate.Reply, Index: k}) {
			return false
		}
	}
	return true
}

// shows proves that a problem's objective is never negative, and keeps the proof.
func (e *escape) shows(ctx context.Context, problem *statement.Statement, minimizer map[int]poly.Poly, proof certificate.Nested) bool {
	t := infer.New(problem, e.Options)
	proof.Fact, proof.Origin = byConvexity(ctx, t, minimizer), problem.Origin
	if !reaches(proof.Fact, poly.Rat{}) {
		level := zeroLevel(problem)
		settings := e.nested(level, 0)
		settings.Enough = func(state tree.State) bool {
			return state.Best != level || state.Visits > e.patience || state.Relaxations > 2*e.patience
		}
		result := e.Solve(ctx, t, settings)
		proof.Fact, e.work = result.Proof, e.work+result.Visits+result.Relaxations
		if !reaches(proof.Fact, poly.Rat{}) {
			e.stuck = result.Best == level && result.Ending == tree.Interrupted
		}
	}
	if !reaches(proof.Fact, poly.Rat{}) {
		return false
	}
	e.Proofs = append(e.Proofs, proof)
	return true
}

// byConvexity writes the objective, about a minimizer that moves with t, as Σ tᵏ·(squares + multiples of the constraints).
func byConvexity(ctx context.Context, t *infer.Theory, minimizer map[int]poly.Poly) *infer.Fact {
	if minimizer == nil {
		return nil
	}
	s, parameter := t.Statement(), len(minimizer)
	about, back := map[int]poly.Poly{}, map[int]poly.Poly{}
	for v, p := range minimizer {
		about[v], back[v] = poly.Var(v).Add(p), poly.Var(v).Sub(p)
	}
	centred, time := s.Objective.Substitute(about), t.Constraint(len(s.Constraints)-1)
	program, target := relax.NewProgram(t), s.Objective
	var terms []infer.Term
	for k := range centred.Degree() + 1 {
		powers := slices.Repeat([]*infer.Fact{time}, k)
		quadratic := centred.Filter(func(m poly.Monomial) bool { return m.Exponent(parameter) == k && m.Degree() == k+2 })
		squares, _, _ := exact.Squares(quadratic.Substitute(map[int]poly.Poly{parameter: poly.Const(poly.Int(1))}))
		for _, square := range squares {
			base := square.Base.Substitute(back)
			terms = append(terms, derive.Squared(square.Weight, base, powers...))
			target = target.Sub(base.Pow(2).Mul(poly.Var(parameter).Pow(k)).Scale(square.Weight))
		}
		for j := range s.Constraints {
			if k < max(centred.Degree(), 1) {
				program.Add(append(powers[:k:k], t.Constraint(j))...)
			}
		}
	}
	return t.Sum(append(terms, infer.Product(program.Nonnegative(ctx, target)))...)
}
