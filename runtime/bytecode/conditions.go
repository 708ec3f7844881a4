package bytecode

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Conditions are the optimality conditions of one group: continuous variables
// of a follower that share no constraint with its others. At every best reply
// there are multipliers μ, nonnegative for inequalities and zero for slack
// ones, at which Stationarity and Duality vanish.
//
// The objective's multiplier μ₀ is 1 less the sizes of the normalised ones, and
// is nonnegative. So these are Fritz John's conditions, and with none
// normalised they are the KKT conditions. The polynomials are in the model's
// variables, its parameters and the multipliers.
type Conditions struct {
	Follower int // an index into Model.Players
	// Variables, Constraints and Normalised rise. The last two index Model.Lower.Constraints.
	Variables, Constraints []int
	// Normalised has the constraints whose gradient is not constant, unless the upper level uses a multiplier.
	Normalised []int
	// Stationarity has μ₀·∂f/∂y - Σ μ·∂g/∂y for each variable y.
	Stationarity []poly.Poly
	// Duality is the identity of strong duality, μ₀·y·∇f + Σ μ·g(y = 0), which is
	// the sum of the products μ·g with those of μ and y taken out. It is zero
	// unless there are constraints, all affine in y, and f is at most quadratic in y.
	Duality poly.Poly
}

// Conditions derives the optimality conditions of all the followers, in time nearly linear in their size.
func (m *Model) Conditions() (all []Conditions) {
	owner := slices.Repeat([]int{exact.None}, len(m.Variables))
	players := m.Players()
	for k, player := range players {
		for _, v := range player.Variables {
			if !m.Variables[v].Integer {
				owner[v] = k
			}
		}
	}
	priced := slices.ContainsFunc(m.Variables, func(v Variable) bool { return v.Role == Dual })
	joined := exact.NewSets(len(m.Variables))
	for k, player := range players {
		d := deriver{constraints: m.Lower.Constraints, priced: priced, isOwn: func(v int) bool { return v < len(owner) && owner[v] == k }}
		if d.slopes = exact.Gradient(player.Objective, d.isOwn); player.Maximize {
			for v, slope := range d.slopes {
				d.slopes[v] = slope.Neg()
			}
		}
		for _, c := range d.groups(player, joined) {
			c.Follower = k
			all = append(all, d.complete(c))
		}
	}
	return all
}

// deriver works on one follower.
type deriver struct {
	constraints []Constraint
	priced      bool
	isOwn       func(v int) bool
	slopes      map[int]poly.Poly // ∇f, for a follower that minimizes
}

func (d *deriver) groups(player Player, joined exact.Sets) (groups []Conditions) {
	members := make([]int, len(player.Constraints))
	for i, j := range player.Constraints {
		members[i] = joined.JoinTerms(d.constraints[j].Poly.Terms(), d.isOwn)
	}
	index := map[int]int{}
	for _, v := range player.Variables {
		if !d.isOwn(v) {
			continue
		}
		if joined.Root(v) == v {
			index[v], groups = len(groups), append(groups, Conditions{})
		}
		g := &groups[index[joined.Root(v)]]
		g.Variables = append(g.Variables, v)
	}
	for i, j := range player.Constraints {
		if members[i] == exact.None {
			continue
		}
		g := &groups[index[joined.Root(members[i])]]
		if g.Constraints = append(g.Constraints, j); !d.priced && slices.ContainsFunc(d.constraints[j].Poly.Terms(), d.tilts) {
			g.Normalised = append(g.Normalised, j)
		}
	}
	return groups
}

// tilts reports whether a term makes its constraint's gradient depend on a variable.
func (d *deriver) tilts(t poly.Term) bool {
	degree := 0
	for v, e := range t.Monomial.Factors() {
		if v < FirstParameter {
			degree += e
		}
	}
	return degree > 1 && exact.Mentions(t.Monomial, d.isOwn)
}

// complete sets a group's polynomials.
func (d *deriver) complete(c Conditions) Conditions {
	leading := poly.Term{Coefficient: poly.Int(1)}
	if len(c.Normalised) > 0 {
		leading.Monomial = poly.Power(LeadingMultiplier, 1)
	}
	var forces []poly.Term // of -Σ μ·g
	for _, j := range c.Constraints {
		for _, t := range d.constraints[j].Poly.Terms() {
			forces = append(forces, poly.Term{Coefficient: t.Coefficient.Neg(), Monomial: t.Monomial.Mul(poly.Power(FirstMultiplier+j, 1))})
		}
	}
	force := poly.FromTerms(forces)
	pushes, applies := exact.Gradient(force, d.isOwn), force.DegreeIn(d.isOwn) == 1
	duality := []poly.Poly{force.Filter(func(m poly.Monomial) bool { return !exact.Mentions(m, d.isOwn) }).Neg()}
	for _, v := range c.Variables {
		slope := d.slopes[v].MulTerm(leading)
		c.Stationarity = append(c.Stationarity, slope.Add(pushes[v]))
		if applies = applies && slope.DegreeIn(d.isOwn) <= 1; applies {
			duality = append(duality, slope.Mul(poly.Var(v)))
		}
	}
	if applies {
		c.Duality = poly.Sum(duality...)
	}
	return c
}
