// Package domain keeps the bounds on a form's variables at one node of a search, and propagates them.
//
// Most bounds that propagation finds are never cited. So it works in floating
// point, and a bound is proved only when a proof asks for it. The bounds of a
// node are a chain that its children share and extend.
package domain

import (
	"math"
	"slices"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/infer"
)

// Bound says that a side is at least Limit. It also stands for the chain of bounds that ends in it.
type Bound struct {
	Side  form.Side
	Limit float64
	// hard marks a bound that the rows and the other hard bounds do not imply, so that a relaxation needs it.
	hard  bool
	depth int
	// earlier is the last bound of the chain, and replaced and replacedHard are the last of this side.
	earlier, replaced, replacedHard *Bound

	reason reason
	once   sync.Once
	fact   *infer.Fact
}

// reason proves a bound, in a domain that holds the bound's chain.
type reason interface {
	prove(d *Domain, b *Bound) *infer.Fact
}

// Proof makes the fact of a bound when that is first needed. It may return nil.
type Proof func() *infer.Fact

func (p Proof) prove(*Domain, *Bound) *infer.Fact { return p() }

// Unproved is the Proof of a bound that is only being tried.
func Unproved() *infer.Fact { return nil }

// Domain is the bounds of one chain. It is not safe for concurrent use, but chains may be shared.
type Domain struct {
	*Network
	// Limits has each side's tightest bound, and Hard its tightest hard one.
	Limits, Hard []float64
	// Work counts the terms that propagation has looked at.
	Work       int
	by, hardBy []*Bound
	last       *Bound
	// clash is a bound that contradicts its opposite.
	clash *Bound

	pending   []form.Side
	isPending []bool
	queue     []int32
	isQueued  []bool
	box       infer.Box // empty between proofs
	path      []*Bound
}

// New returns a domain with no bounds.
func New(n *Network) *Domain {
	sides := 2 * len(n.Form.Box)
	none := slices.Repeat([]float64{math.Inf(-1)}, sides)
	return &Domain{
		Network: n, Limits: none, Hard: slices.Clone(none), by: make([]*Bound, sides), hardBy: make([]*Bound, sides),
		isPending: make([]bool, sides), isQueued: make([]bool, len(n.halves)), box: make(infer.Box, sides/2),
	}
}

// Start adds the form's own bounds, and marks every row for propagation.
func (d *Domain) Start() {
	for _, r := range d.Form.Box {
		d.Know(r.Lo, true)
		d.Know(r.Hi, true)
	}
	for i := range d.halves {
		d.enqueue(int32(i))
	}
}

// Know adds a bound that is already proved. The fact may be nil.
func (d *Domain) Know(f *infer.Fact, hard bool) {
	if f == nil {
		return
	}
	v, isLower := f.Bound()
	if v < 0 {
		return
	}
	side := form.Upper(v)
	if isLower {
		side = form.Lower(v)
	}
	if d.isWhole[v] {
		f = d.Form.Theory.Round(form.Unit(f))
	}
	d.push(&Bound{Side: side, Limit: side.Sign() * f.End().Float(), hard: hard || d.isWhole[v], reason: Proof(func() *infer.Fact { return f })})
}

// Impose adds a hard bound.
func (d *Domain) Impose(side form.Side, limit float64, proof Proof) {
	d.push(&Bound{Side: side, Limit: limit, hard: true, reason: proof})
}

// Harden makes the implied bounds that x violates hard, and reports whether there were any.
// A relaxation's tolerances can hide such a violation in a row with large coefficients.
func (d *Domain) Harden(x []float64, variables []int) (found bool) {
	for _, v := range variables {
		for _, side := range [2]form.Side{form.Lower(v), form.Upper(v)} {
			if b := d.by[side]; b != nil && b.Limit > d.Hard[side] && b.Limit-side.At(x) > noticeable(b.Limit) {
				d.push(&Bound{Side: side, Limit: b.Limit, hard: true, reason: b})
				found = true
			}
		}
	}
	return found
}

// HardenProducts makes the bounds on products hard, as a relaxation lacks their definitions.
func (d *Domain) HardenProducts() {
	for _, p := range d.Form.Products {
		for _, side := range [2]form.Side{form.Lower(p.Variable), form.Upper(p.Variable)} {
			if b := d.by[side]; b != nil && !p.IsSquare() {
				d.push(&Bound{Side: side, Limit: b.Limit, hard: true, reason: b})
			}
		}
	}
}

// prove makes a bound the reason for a copy of itself.
func (b *Bound) prove(d *Domain, _ *Bound) *infer.Fact { return d.Fact(b) }

// Fix holds a variable at a value, without proof.
func (d *Domain) Fix(v int, value float64) {
	d.Impose(form.Lower(v), value, Unproved)
	d.Impose(form.Upper(v), -value, Unproved)
}

func (d *Domain) push(b *Bound) {
	side := b.Side
	if d.clash != nil || (b.Limit <= d.Limits[side] && (!b.hard || b.Limit <= d.Hard[side])) {
		return
	}
	b.earlier, b.replaced, b.replacedHard, b.depth = d.last, d.by[side], d.hardBy[side], d.last.length()+1
	d.apply(b)
	if d.crosses(side, b.Limit) {
		d.clash = b
	} else if !d.isPending[side] {
		d.isPending[side], d.pending = true, append(d.pending, side)
	}
}

// crosses reports whether a limit is clearly beyond the opposite one.
func (d *Domain) crosses(side form.Side, limit float64) bool {
	return limit+d.Limits[side.Opposite()] > noticeable(limit)
}

// noticeable returns the least difference from a value that is surely not rounding.
func noticeable(value float64) float64 { return 1e-7 + 1e-11*math.Abs(value) }

func (b *Bound) length() int {
	if b == nil {
		return 0
	}
	return b.depth
}

func (b *Bound) limit() float64 {
	if b == nil {
		return math.Inf(-1)
	}
	return b.Limit
}

func (d *Domain) apply(b *Bound) {
	d.last = b
	if b.Limit > d.Limits[b.Side] {
		d.Limits[b.Side], d.by[b.Side] = b.Limit, b
	}
	if b.hard {
		d.Hard[b.Side], d.hardBy[b.Side] = b.Limit, b
	}
}

func (d *Domain) undo() {
	b := d.last
	d.last, d.by[b.Side], d.hardBy[b.Side] = b.earlier, b.replaced, b.replacedHard
	d.Limits[b.Side], d.Hard[b.Side] = b.replaced.limit(), b.replacedHard.limit()
}

// Chain returns the current bounds, to come back to.
func (d *Domain) Chain() *Bound { return d.last }

// Move makes a chain the current one. It takes the chain as propagated and free of contradiction.
func (d *Domain) Move(chain *Bound) {
	d.clash = nil
	d.forget()
	d.path = d.path[:0]
	for d.last != chain {
		if d.last.length() >= chain.length() {
			d.undo()
		} else {
			d.path, chain = append(d.path, chain), chain.earlier
		}
	}
	for _, b := range slices.Backward(d.path) {
		d.apply(b)
	}
}

// Since yields the tightest bounds that have been added to an earlier chain, the latest first.
func (d *Domain) Since(chain *Bound) func(yield func(*Bound) bool) {
	return func(yield func(*Bound) bool) {
		for b := d.last; b != chain; b = b.earlier {
			if d.by[b.Side] == b && !yield(b) {
				return
			}
		}
	}
}

// Lo returns a variable's lower bound.
func (d *Domain) Lo(v int) float64 { return d.Limits[form.Lower(v)] }

// Hi returns a variable's upper bound.
func (d *Domain) Hi(v int) float64 { return -d.Limits[form.Upper(v)] }

// IsShut reports whether a hard bound holds a gap at zero.
func (d *Domain) IsShut(g *form.Gap) bool { return d.Hard[g.Side.Opposite()] >= -g.End }

// IsDecided reports whether one of a pair's gaps is shut.
func (d *Domain) IsDecided(p *form.Pair) bool { return d.IsShut(&p.Gaps[0]) || d.IsShut(&p.Gaps[1]) }

// Tightest returns a side's tightest bound, or nil.
func (d *Domain) Tightest(side form.Side) *Bound { return d.by[side] }

// Hardest returns a side's tightest hard bound, or nil.
func (d *Domain) Hardest(side form.Side) *Bound { return d.hardBy[side] }

// Oldest returns a side's first bound that is at least a limit, or else its tightest. It is the likeliest to be proved already.
func (d *Domain) Oldest(side form.Side, limit float64) *Bound {
	b := d.by[side]
	for b != nil && b.replaced.limit() >= limit {
		b = b.replaced
	}
	return b
}

// Fact proves a bound of the current chain. It returns nil for nil, or if rounding has misled propagation.
func (d *Domain) Fact(b *Bound) *infer.Fact {
	if b == nil {
		return nil
	}
	b.once.Do(func() { b.fact = b.reason.prove(d, b) })
	return b.fact
}

// Contradiction proves that the domain is empty, after Propagate has said so. It may return nil.
func (d *Domain) Contradiction() *infer.Fact {
	a, b := form.Unit(d.Fact(d.clash)), form.Unit(d.Fact(d.by[d.clash.Side.Opposite()]))
	if sum := d.Form.Theory.Sum(infer.Scaled(poly.Int(1), a), infer.Scaled(poly.Int(1), b)); sum.IsFalse() {
		return sum
	}
	return nil
}

// Cite calls a rule with a box that holds the facts of the bounds.
func (d *Domain) Cite(bounds []*Bound, rule func(infer.Box) *infer.Fact) *infer.Fact {
	for _, b := range bounds {
		d.Fact(b) // this may use the box, so it comes first
	}
	for _, b := range bounds {
		if b == nil {
			continue
		}
		if r := &d.box[b.Side.Variable()]; b.Side.Sign() > 0 {
			r.Lo = b.fact
		} else {
			r.Hi = b.fact
		}
	}
	f := rule(d.box)
	for _, b := range bounds {
		if b != nil {
			d.box[b.Side.Variable()] = infer.Range{}
		}
	}
	return f
}
