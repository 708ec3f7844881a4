package extension

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/compiler/internal/algebra"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// vector has the nonzero entries of a direction in y, by variable.
type vector map[int]poly.Poly

// frame is independent normals, with directions such that normals[k]·directions[i]
// is 1 for i = k and otherwise 0.
//
// It grows by Greville's recurrence for the pseudoinverse. Where the normals have
// parameters, each number of the recurrence is a slot, so the runtime does the
// elimination with the values that it is given, and nothing is divided by a
// parameter here.
type frame struct {
	*template
	normals, directions []vector
	symbolic            bool
	// holders has, for each variable, the directions that may have an entry for it.
	holders map[int][]int
}

func (t *template) dot(a, b vector) poly.Poly {
	if len(a) > len(b) {
		a, b = b, a
	}
	if !t.meter.Spend(len(a)) {
		return poly.Poly{}
	}
	var terms []poly.Poly
	for y, entry := range a {
		if other, found := b[y]; found {
			terms = append(terms, t.meter.Mul(entry, other))
		}
	}
	return poly.Sum(terms...)
}

// subtract takes c·w from v.
func (t *template) subtract(v vector, c poly.Poly, w vector) {
	if !t.meter.Spend(len(w)) {
		return
	}
	for y, entry := range w {
		if v[y] = v[y].Sub(t.meter.Mul(c, entry)); v[y].IsZero() {
			delete(v, y)
		}
	}
}

// settle replaces each entry of v by a number that is it over divisor.
func (f *frame) settle(v vector, divisor poly.Poly) {
	if !f.meter.Spend(len(v)) {
		return
	}
	for _, y := range slices.Sorted(maps.Keys(v)) {
		if v[y].Degree() == 0 && divisor.Degree() == 0 {
			v[y] = v[y].Scale(divisor.Constant().Inv())
		} else {
			v[y], f.symbolic = f.add(bytecode.Slot{Name: "b", Numerator: v[y], Denominator: divisor}), true
		}
	}
}

// extend adds a normal, unless it is known to depend on the others.
func (f *frame) extend(normal vector) bool {
	if len(f.normals) == len(f.group.Variables) || f.meter.Spent() {
		return false
	}
	direction, meeting := maps.Clone(normal), f.meeting(normal)
	along := make([]poly.Poly, len(meeting))
	for k, i := range meeting {
		if along[k] = f.dot(f.directions[i], normal); !along[k].IsZero() {
			f.subtract(direction, along[k], f.normals[i])
		}
	}
	f.settle(direction, algebra.Int(1))
	length := f.dot(direction, direction)
	if length.IsZero() || f.meter.Spent() {
		return false
	}
	f.settle(direction, f.value("c", length))
	for k, i := range meeting {
		if !along[k].IsZero() && !f.meter.Spent() {
			f.hold(i, direction)
			f.subtract(f.directions[i], along[k], direction)
			f.settle(f.directions[i], algebra.Int(1))
		}
	}
	for y := range direction {
		f.holders[y] = append(f.holders[y], len(f.directions))
	}
	f.normals, f.directions = append(f.normals, normal), append(f.directions, direction)
	return true
}

// hold notes that direction i is about to get v's variables.
func (f *frame) hold(i int, v vector) {
	for y := range v {
		if _, has := f.directions[i][y]; !has {
			f.holders[y] = append(f.holders[y], i)
		}
	}
}

// meeting returns, in rising order, the directions that may share a variable with v.
func (f *frame) meeting(v vector) (directions []int) {
	for y := range v {
		directions = append(directions, f.holders[y]...)
	}
	f.meter.Spend(len(directions))
	slices.Sort(directions)
	return slices.Compact(directions)
}

// guard makes the runtime check the directions, as some values of the parameters make the normals dependent.
func (f *frame) guard() {
	if !f.symbolic {
		return
	}
	for k, normal := range f.normals {
		if !f.meter.Spend(len(f.directions)) {
			return
		}
		for i, direction := range f.directions {
			miss := f.dot(normal, direction)
			if i == k {
				miss = miss.Sub(algebra.Int(1))
			}
			f.requireZero(f.value("c", miss))
		}
	}
}
