package sign

import (
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/compiler/internal/linear"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Limits that keep a linear program small, however large the problem is.
const (
	mostFacts      = 64
	mostGenerators = 600
	// mostRounds is how many members are added up to leave the fewest zeros.
	mostRounds = 10
)

// one is the index of the generator 1.
const one = 0

// Cone is the nonnegative combinations of products of atoms: the constraints,
// bounds and squares that bear on some variables. All are nonnegative on the region.
type Cone struct {
	region     *Region
	meter      *work.Meter
	variables  []int
	atoms      []atom
	generators []generator // by rising degree
	degree     int         // up to which the generators have been made
}

type atom struct {
	poly poly.Poly
	text func() string
	kind atomKind
}

type atomKind uint8

const (
	inequality atomKind = iota
	square
	bound    // rounded, so it is used only where nothing else will do
	equality // one of its two signs
)

// generator is a product of atoms.
type generator struct {
	poly  poly.Poly
	atoms []int // rising
}

// Cone returns the cone for polynomials in the given variables.
func (r *Region) Cone(meter *work.Meter, variables []int) *Cone {
	c := &Cone{region: r, meter: meter, variables: variables, generators: []generator{{poly: algebra.Int(1)}}}
	seen := map[string]bool{}
	add := func(p poly.Poly, kind atomKind, text func() string) {
		if p.Degree() == 0 || !meter.Spend(4*len(p.Terms())) {
			return
		}
		if key := algebra.Key(p, false); !seen[key] {
			seen[key], c.atoms = true, append(c.atoms, atom{p, text, kind})
		}
	}
	addSquare := func(form poly.Poly) {
		add(meter.Mul(form, form), square, func() string { return r.bracket(form) + "^2" })
	}
	for _, f := range r.near(meter, variables) {
		name := func() string { return f.letter + strconv.Itoa(f.index+1) }
		if f.Equality {
			add(f.Poly, equality, name)
			add(f.Poly.Neg(), equality, func() string { return "(-" + name() + ")" })
		} else {
			add(f.Poly, inequality, name)
		}
		squares, _ := algebra.CompleteSquares(meter, f.Poly, algebra.IsUnknown)
		for _, s := range squares {
			addSquare(s.Form)
		}
	}
	for _, v := range variables {
		addSquare(poly.Var(v))
	}
	for _, p := range r.bounds(variables) {
		add(p, bound, func() string { return r.bracket(p) })
	}
	return c
}

func (r *Region) bounds(variables []int) (nonnegative []poly.Poly) {
	for _, v := range variables {
		lo, hi := r.box.Bounds(v)
		if lo != nil {
			nonnegative = append(nonnegative, poly.Var(v).Sub(poly.Const(*lo)))
		}
		if hi != nil {
			nonnegative = append(nonnegative, poly.Const(*hi).Sub(poly.Var(v)))
		}
	}
	return nonnegative
}

// near returns the facts that have one of the variables, and those that bring in no more variables than these do.
func (r *Region) near(meter *work.Meter, variables []int) (facts []fact) {
	taken, reached := map[int]bool{}, map[int]bool{}
	var frontier []int
	isNew := func(v int) bool { return !reached[v] }
	gather := func(variables []int, widen bool) {
		for _, v := range variables {
			for _, i := range r.occurs[v] {
				f := r.facts[i]
				if taken[i] || len(facts) == mostFacts || !meter.Spend(len(f.variables)) || !widen && slices.ContainsFunc(f.variables, isNew) {
					continue
				}
				taken[i], facts = true, append(facts, f)
				for _, w := range f.variables {
					if isNew(w) {
						reached[w], frontier = true, append(frontier, w)
					}
				}
			}
		}
	}
	gather(variables, true)
	gather(frontier, false)
	return facts
}

// upTo returns the generators of at most the given degree, or the first of them.
func (c *Cone) upTo(degree int) []generator {
	for c.degree < degree {
		c.degree++
		c.grow()
	}
	n, _ := slices.BinarySearchFunc(c.generators, degree+1, func(g generator, degree int) int { return g.poly.Degree() - degree })
	return c.generators[:n]
}

// grow makes the generators of degree c.degree.
func (c *Cone) grow() {
	lower := c.generators
	for i, a := range c.atoms {
		for _, g := range lower {
			if g.poly.Degree()+a.poly.Degree() != c.degree || len(g.atoms) > 0 && g.atoms[len(g.atoms)-1] > i {
				continue
			}
			if len(c.generators) == mostGenerators {
				return
			}
			if product := c.meter.Mul(g.poly, a.poly); !product.IsZero() {
				c.generators = append(c.generators, generator{product, append(slices.Clip(g.atoms), i)})
			}
		}
	}
}

func (c *Cone) describe(weights exact.Vector) string {
	terms := make([]string, len(weights))
	for i, w := range weights {
		var factors []string
		if w.Column == one || !w.Value.Equal(poly.Int(1)) {
			factors = append(factors, w.Value.String())
		}
		for _, a := range c.generators[w.Column].atoms {
			factors = append(factors, c.atoms[a].text())
		}
		terms[i] = strings.Join(factors, "*")
	}
	return strings.Join(terms, " + ")
}

// Space is a linear space of polynomials in which one of known sign is sought.
type Space struct {
	Degree int
	// Residue is linear, has no negative index, and is empty exactly on the space.
	Residue func(poly.Poly) exact.Vector
	// Useless marks the members that may be a term of the answer, but not all of it.
	Useless func(poly.Poly) bool
}

// Member is a polynomial of known sign.
type Member struct {
	Poly poly.Poly
	Sign bytecode.Sign
	Why  string
}

// Find returns a member of both the cone and the space, of at least the wanted
// sign. It is positive if it can be, and otherwise has few zeros.
func (c *Cone) Find(s Space, want bytecode.Sign) (Member, bool) {
	generators := c.upTo(s.Degree)
	all, plain := make([]exact.Vector, len(generators)), make([]exact.Vector, len(generators))
	for k, g := range generators {
		if all[k] = s.Residue(g.poly); !c.has(g, bound) {
			plain[k] = all[k]
		}
	}
	isOne := func(k int) bool { return k == one }
	if weights, found := c.solve(all, isOne); found {
		if shorter, found := c.solve(plain, isOne); found {
			weights = shorter
		}
		return c.member(s, weights, bytecode.Positive)
	}
	if want == bytecode.Positive {
		return Member{}, false
	}
	counts := func(k int) bool { return !c.has(generators[k], equality) && !s.Useless(generators[k].poly) }
	weights := c.widest(plain, s.Degree, func(k int) bool { return !c.has(generators[k], bound) && counts(k) })
	if m, found := c.member(s, weights, bytecode.Nonnegative); found {
		return m, true
	}
	return c.member(s, c.widest(all, s.Degree, counts), bytecode.Nonnegative)
}

func (c *Cone) has(g generator, kind atomKind) bool {
	return slices.ContainsFunc(g.atoms, func(a int) bool { return c.atoms[a].kind == kind })
}

func (g generator) hasAll(atoms []int) bool {
	return !slices.ContainsFunc(atoms, func(a int) bool { return !slices.Contains(g.atoms, a) })
}

// widest adds up members, since a sum vanishes only where all its terms do. Each
// must bring in a generator that does not vanish wherever an earlier one does.
func (c *Cone) widest(residues []exact.Vector, highest int, counts func(k int) bool) (sum exact.Vector) {
	unused := make([]bool, len(residues))
	for k := range unused {
		unused[k] = counts(k)
	}
	monomials, span := linear.Numbering{}, exact.NewEchelon(c.meter)
	for round, degree := 0, 1; round < mostRounds && degree <= highest; {
		weights, found := c.solve(residues[:len(c.upTo(degree))], func(k int) bool { return unused[k] })
		if !found {
			degree++ // low degrees come first, as they give the shortest sums
			continue
		}
		round++
		for _, w := range weights {
			for k := range unused {
				unused[k] = unused[k] && !c.generators[k].hasAll(c.generators[w.Column].atoms)
			}
		}
		if p := c.sum(weights); span.Insert(monomials.Vector(p)) {
			sum = sum.AddScaled(c.meter, p.Terms()[0].Coefficient.Abs().Inv(), weights)
		}
	}
	return sum
}

// solve finds weights under which the residues cancel, and those of the counted generators add up to 1.
func (c *Cone) solve(residues []exact.Vector, counted func(k int) bool) (exact.Vector, bool) {
	columns := slices.Clone(residues)
	for k := range columns {
		if counted(k) {
			columns[k] = columns[k].Tagged(0)
		}
	}
	return linear.Nonnegative(c.meter, columns, exact.Unit(exact.Tag(0)))
}

func (c *Cone) sum(weights exact.Vector) poly.Poly {
	terms := make([]poly.Poly, len(weights))
	for i, w := range weights {
		terms[i] = c.generators[w.Column].poly.Scale(w.Value)
	}
	return poly.Sum(terms...)
}

// member returns the weighted sum of the generators, scaled to coprime whole coefficients.
func (c *Cone) member(s Space, weights exact.Vector, sign bytecode.Sign) (Member, bool) {
	sum := c.sum(weights)
	if sum.IsZero() || s.Useless(sum) || c.meter.Spent() {
		return Member{}, false
	}
	content, _ := sum.Primitive()
	scale := content.Abs().Inv()
	m := Member{sum.Scale(scale), sign, "it equals " + c.describe(weights.Scale(scale))}
	if why, proved := c.region.byRanges(m.Poly, sign); proved {
		m.Why = why
	}
	return m, true
}
