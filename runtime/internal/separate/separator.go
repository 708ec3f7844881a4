package separate

import (
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/contact"
	"github.com/blv-lang/blv/runtime/internal/domain"
	"github.com/blv-lang/blv/runtime/internal/follower"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/load"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Separator turns the rivals of one statement into cuts. It is safe for concurrent use.
type Separator struct {
	part      *load.Part
	followers []func() *source
	boxes     []func() *boxed
	bodies    [][]func() *source // two for each constraint of each for-all: as it is, and negated
}

// source is a problem that rivals come from: a follower's, or the worst case of a for-all constraint.
type source struct {
	domain.Domain
	follower, forAll, body int
	objective              poly.Poly
	constraints            []statement.Constraint
	size                   float64
	groups                 []group
}

// group is variables that share no constraint with the source's others.
type group struct {
	*contact.Group // of the continuous ones
	integers       []int
}

// New returns the separator of a part.
func New(part *load.Part, d domain.Domain) *Separator {
	s := &Separator{part: part}
	for k, f := range part.Followers {
		s.followers = append(s.followers, sync.OnceValue(func() *source {
			src := &source{Domain: d, follower: k, forAll: -1, objective: f.Objective}
			for _, j := range f.Constraints {
				src.constraints = append(src.constraints, part.Constraints[j])
			}
			return src.grouped(part.Statement, f.Variables, false)
		}))
		s.boxes = append(s.boxes, sync.OnceValue(func() *boxed { return s.followers[k]().boxed() }))
	}
	for k, all := range part.ForAlls {
		var sides []func() *source
		for i := range 2 * len(all.Body) {
			sides = append(sides, sync.OnceValue(func() *source {
				src := &source{Domain: d, follower: -1, forAll: k, body: i / 2, constraints: all.Where, objective: all.Body[i/2].Poly.Scale(poly.Int(int64(1 - i%2*2)))}
				return src.grouped(part.Statement, all.Variables, true)
			}))
		}
		s.bodies = append(s.bodies, sides)
	}
	return s
}

func (s *source) grouped(st *statement.Statement, variables []int, asOne bool) *source {
	isOwn := func(v int) bool { _, found := slices.BinarySearch(variables, v); return found }
	joined, members := exact.NewSets(len(st.Variables)), make([]int, len(s.constraints))
	for j, c := range s.constraints {
		members[j] = joined.JoinTerms(c.Poly.Terms(), isOwn)
	}
	for _, v := range variables {
		if asOne {
			joined.Join(variables[0], v)
		}
	}
	index, count := joined.Number(variables)
	continuous, constraints := make([][]int, count), make([][]statement.Constraint, count)
	s.groups, s.size = make([]group, count), max(s.Variation(s.objective, isOwn), math.SmallestNonzeroFloat32)
	for _, v := range variables {
		if g := index[v]; st.Variables[v].Integer {
			s.groups[g].integers = append(s.groups[g].integers, v)
		} else {
			continuous[g] = append(continuous[g], v)
		}
	}
	for j, v := range members {
		if v != exact.None {
			constraints[index[v]] = append(constraints[index[v]], s.constraints[j])
		}
	}
	for g := range s.groups {
		s.groups[g].Group = contact.NewGroup(s.Domain, continuous[g], s.objective, constraints[g])
	}
	return s
}

// variation is a quick measure of how much a condition changes over the units.
func (s *source) variation(p poly.Poly) (size float64) {
	for _, t := range p.Terms() {
		product := math.Abs(t.Coefficient.Float())
		for v, e := range t.Monomial.Factors() {
			product *= math.Pow(s.Units[v], float64(e))
		}
		if t.Monomial.Degree() > 0 {
			size += product
		}
	}
	return size
}

// Cuts turns a rival into cuts. A group whose move gains by itself gets cuts of
// its own, which hold whatever the others do; one cut for every combination
// of moves would take exponentially many loops.
func (s *Separator) Cuts(point statement.Point, rival follower.Rival) (cuts []*Cut) {
	src := s.sourceOf(rival)
	add := func(e extension) {
		if c := src.cutOf(e); c != nil && !slices.ContainsFunc(cuts, c.Same) {
			cuts = append(cuts, c)
		}
	}
	var widest, safest []extension
	own, alone := point.Value(src.objective), 0.0
	for _, g := range src.groups {
		mixed := slices.Clone(point)
		for _, v := range slices.Concat(g.Variables, g.integers) {
			mixed[v] = rival.Point[v]
		}
		if src.forAll < 0 && slices.EqualFunc(mixed, point, poly.Rat.Equal) {
			continue
		}
		gain := rival.Gain
		if src.forAll < 0 {
			gain = own.Sub(mixed.Value(src.objective)).Float()
		}
		options := s.extensions(src, g, point, rival)
		if len(options) == 0 {
			continue
		}
		widest, safest = append(widest, options[0]), append(safest, options[len(options)-1])
		if mirror, found := g.mirror(point, mixed, gain); found && src.forAll < 0 {
			add(mirror)
		}
		if gain > rival.Gain/float64(4*len(src.groups)) {
			alone += gain
			for _, e := range options {
				add(e)
			}
		}
	}
	if len(widest) > 1 && (alone < 0.9*rival.Gain || src.isCoupled()) {
		add(join(widest))
		add(join(safest))
	}
	if keenest := src.sensitive(rival); keenest != nil {
		add(join(keenest))
	}
	return cuts
}

// isCoupled reports whether a term of the objective has variables of two groups.
func (s *source) isCoupled() bool {
	count := 0
	for _, g := range s.groups {
		count += len(g.Objective.Terms())
	}
	return count > len(s.objective.Terms())
}

func (s *Separator) sourceOf(rival follower.Rival) *source {
	if rival.Follower >= 0 {
		return s.followers[rival.Follower]()
	}
	var worst *source
	least := poly.Rat{}
	for i, side := range s.bodies[rival.ForAll] {
		if i%2 == 1 && !s.part.ForAlls[rival.ForAll].Body[i/2].Equality {
			continue
		}
		if value := rival.Point.Value(side().objective); worst == nil || value.Cmp(least) < 0 {
			worst, least = side(), value
		}
	}
	return worst
}

// extensions returns the ways to extend the rival in one group, the most widely valid first.
func (s *Separator) extensions(src *source, g group, point statement.Point, rival follower.Rival) (options []extension) {
	z := g.shortened(rival)
	if src.follower >= 0 && len(g.integers) == 0 && g.dependsOnOthers() {
		for _, form := range s.part.Forms(src.follower, src.shortPoint(point), src.shortPoint(z)) {
			if _, isOurs := form.Reply[g.Variables[0]]; isOurs {
				options = append(options, extension{kind: form.Kind, q: form.Reply})
			}
		}
	}
	if radial, found := g.radial(rival, z); found && len(options) == 0 {
		if options = append(options, radial); radial.drifts == nil && len(g.Constraints) == 1 {
			return options
		}
	}
	if conic, found := g.conic(z); found {
		options = append(options, conic)
	}
	options = append(options, g.straightened(rival.Point).local(rival, z)...)
	if interior, found := g.interior(rival); found {
		options = append(options, interior)
	}
	return options
}

func (g group) dependsOnOthers() bool {
	return slices.ContainsFunc(g.Constraints, g.isControlled)
}

// isControlled reports whether a constraint has a variable from outside the group.
func (g group) isControlled(c statement.Constraint) bool {
	return c.Poly.DegreeIn(func(v int) bool { return !g.Has(v) && !slices.Contains(g.integers, v) }) > 0
}

// constants returns the reply that keeps the group as at a point.
func (g group) constants(z statement.Point) infer.Reply {
	q := infer.Reply{}
	for _, v := range slices.Concat(g.Variables, g.integers) {
		q[v] = poly.Const(z[v])
	}
	return q
}

// shortened rounds a rival as coarsely as keeps nearly all its gain, as its digits spread to every row of a cut.
func (g group) shortened(rival follower.Rival) statement.Point {
	const lost = 1e-3
	floats := rival.Point.Floats()
	for _, distance := range []float64{1e-7, 1e-12} {
		z := slices.Clone(rival.Point)
		for _, v := range g.Variables {
			z[v] = short(floats[v], distance*g.Units[v])
		}
		if math.Abs(z.Value(g.Objective).Sub(rival.Point.Value(g.Objective)).Float()) <= lost*rival.Gain {
			return z
		}
	}
	return rival.Point
}

// short returns a simple fraction within a distance of a value, or else a binary one, whose sums stay short.
func short(value, distance float64) poly.Rat {
	const simpleBits = 10
	if !(math.Abs(value) < math.MaxFloat64) {
		return poly.Rat{}
	}
	if simple := poly.Simplest(value, distance); simple.BitLen() <= simpleBits || !(distance > 0x1p-52*math.Abs(value)) {
		return simple
	}
	_, exponent := math.Frexp(distance)
	return poly.FromFloat(math.Ldexp(math.Round(math.Ldexp(value, -exponent)), exponent))
}

func shortened(value float64) poly.Rat { return short(value, 1e-8*math.Abs(value)) }

// shortPoint rounds the long numbers of a point.
func (s *source) shortPoint(point statement.Point) statement.Point {
	const longBits = 40
	point = slices.Clone(point)
	for v, value := range point {
		if value.BitLen() > longBits {
			point[v] = short(value.Float(), 1e-8*s.Units[v])
		}
	}
	return point
}

// Tangent returns the cut of follower k's reply at a point, which is tight there, or nil. A relaxation can
// fail it with no point to refute, as it does where the leader's constraints are on the follower's value.
func (s *Separator) Tangent(k int, point statement.Point) *Cut {
	const worth = 1e-6 // of the objective's size: what rounding may cost a thousandth of
	src := s.followers[k]()
	rival := follower.Rival{Follower: k, ForAll: -1, Point: point, Gain: worth * src.size}
	var parts []extension
	for _, g := range src.groups {
		parts = append(parts, s.extensions(src, g, point, rival)[0])
	}
	if len(parts) == 0 {
		return nil
	}
	return src.cutOf(join(parts))
}
