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

// Escape proves a problem unbounded by the far end of a curve, or returns nil. From some
// point on, every constraint must hold along it, every reply be best, and the objective fall.
func (l *Lower) Escape(ctx context.Context, curve statement.Curve) *tree.Escape {
	s := l.Statement
	fall := along(s.Objective, curve)
	if fall.Degree() == 0 || fall.Terms()[0].Coefficient.Sign() > 0 {
		return nil
	}
	const mostTries, stride = 3, 1 << 10
	curve = l.farEnd(curve)
	for try := 0; curve != nil && try < mostTries; try++ {
		if e := (&escape{l, tree.Escape{Curve: curve}}); e.prove(ctx) {
			return &e.Escape
		}
		curve = advanced(curve, poly.Int(stride).Pow(try+1))
	}
	return nil
}

func along(p poly.Poly, curve statement.Curve) poly.Poly {
	images := map[int]poly.Poly{}
	for _, v := range p.Variables() {
		images[v] = curve[v]
	}
	return p.Substitute(images)
}

func advanced(curve statement.Curve, by poly.Rat) statement.Curve {
	later := make(statement.Curve, len(curve))
	for v, p := range curve {
		later[v] = p.Substitute(map[int]poly.Poly{0: poly.Var(0).Add(poly.Const(by))})
	}
	return later
}

// farEnd returns the curve from where the signs of their coefficients show that the constraints hold, or nil.
func (l *Lower) farEnd(curve statement.Curve) statement.Curve {
	const mostDoublings, stride = 40, 16
	s, denominators := l.Statement, poly.Int(1)
	for v, variable := range s.Variables {
		if variable.Integer {
			if !curve[v].Constant().IsInt() {
				return nil
			}
			content, _ := curve[v].Scale(denominators).Add(poly.Var(1)).Primitive()
			denominators = denominators.Quo(content.Abs())
		}
	}
	curve = slices.Clone(curve)
	for v, p := range curve {
		curve[v] = p.Substitute(map[int]poly.Poly{0: poly.Var(0).Scale(denominators)})
	}
	for step := range mostDoublings {
		holds := true
		for _, c := range s.Constraints {
			p := along(c.Poly, curve)
			if !p.IsZero() && (c.Equality || p.Terms()[0].Coefficient.Sign() < 0) {
				return nil
			}
			holds = holds && !slices.ContainsFunc(p.Terms(), func(t poly.Term) bool { return t.Coefficient.Sign() < 0 })
		}
		if holds {
			return curve
		}
		curve = advanced(curve, poly.Int(stride).Pow(step))
	}
	return nil
}

type escape struct {
	*Lower
	tree.Escape
}

func (e *escape) prove(ctx context.Context) bool {
	s := e.Statement
	for k, f := range s.Followers {
		if len(f.Variables) > 0 && !e.repliesBest(ctx, k) && !e.anyReplyServes(ctx, k) {
			return false
		}
	}
	for k, all := range s.ForAlls {
		for j, body := range all.Body {
			for _, side := range sides(body) {
				worst := s.Along(e.Curve, all.Variables, body.Poly.Scale(poly.Int(int64(side))), all.Where)
				if !e.shows(ctx, worst, nil, certificate.Nested{Kind: certificate.ForAll, Index: k, Body: j, Side: side}) {
					return false
				}
			}
		}
	}
	return true
}

// overSet returns the problem of minimizing a polynomial over follower k's set, along the curve.
func (e *escape) overSet(k int, objective poly.Poly) *statement.Statement {
	s := e.Statement
	var constraints []statement.Constraint
	var numbers []int
	for _, j := range s.Followers[k].Constraints {
		if c := s.Constraints[j]; s.Along(e.Curve, s.Followers[k].Variables, c.Poly, nil).Objective.DegreeIn(func(v int) bool { return v < len(s.Followers[k].Variables) }) > 0 {
			constraints, numbers = append(constraints, c), append(numbers, j)
		}
	}
	n := s.Along(e.Curve, s.Followers[k].Variables, objective, constraints)
	copy(n.Origin.Constraints, numbers)
	return n
}

// inParameter returns a polynomial of the curve's parameter in the numbering of Statement.Along.
func (e *escape) inParameter(p poly.Poly) poly.Poly {
	return exact.Rename(p, func(int) int { return len(e.Statement.Variables) })
}

func (e *escape) repliesBest(ctx context.Context, k int) bool {
	f := e.Statement.Followers[k]
	problem := e.overSet(k, f.Objective.Sub(e.inParameter(along(f.Objective, e.Curve))))
	reply := map[int]poly.Poly{}
	for i, v := range f.Variables {
		reply[i] = exact.Rename(e.Curve[v], func(int) int { return len(f.Variables) })
	}
	return e.shows(ctx, problem, reply, certificate.Nested{Kind: certificate.Reply, Index: k})
}

// anyReplyServes shows that follower k has a best reply all along the curve, as its set is compact, and that the leader can live with any.
func (e *escape) anyReplyServes(ctx context.Context, k int) bool {
	s := e.Statement
	isOwn, radius, squares := s.OwnedBy(k), poly.Const(poly.Int(1)), poly.Poly{}
	if len(s.Followers) > 1 || len(s.ForAlls) > 0 || s.Objective.DegreeIn(isOwn) > 0 {
		return false
	}
	for v, p := range e.Curve {
		if radius = radius.Add(p.Pow(2)); isOwn(v) {
			squares = squares.Add(poly.Var(v).Pow(2))
		}
	}
	radius = radius.Scale(poly.Int(1 << 10))
	for j, c := range s.Constraints {
		for _, side := range sides(c) {
			if c.Owner == statement.Leader && c.Poly.DegreeIn(isOwn) > 0 &&
				!e.shows(ctx, e.overSet(k, c.Poly.Scale(poly.Int(int64(side)))), nil, certificate.Nested{Kind: certificate.Admits, Index: j, Side: side}) {
				return false
			}
		}
	}
	return e.shows(ctx, e.overSet(k, e.inParameter(radius).Sub(squares)), nil, certificate.Nested{Kind: certificate.Compact, Radius: radius})
}

// shows proves that a problem's objective is never negative, and keeps the proof.
func (e *escape) shows(ctx context.Context, problem *statement.Statement, minimizer map[int]poly.Poly, proof certificate.Nested) bool {
	const patience = 24
	t := infer.New(problem, e.Options)
	proof.Fact, proof.Origin = byConvexity(ctx, t, minimizer), problem.Origin
	if !reaches(proof.Fact, poly.Rat{}) {
		level := zeroLevel(problem)
		settings := e.nested(level, 0)
		settings.Enough = func(state tree.State) bool { return state.Best != level || state.Visits > patience }
		proof.Fact = e.Solve(ctx, t, settings).Proof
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
