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
}

func (t *template) dot(a, b vector) poly.Poly {
	if len(a) > len(b) {
		a, b = b, a
	}
	t.meter.Spend(1)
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
	for y, entry := range w {
		if v[y] = v[y].Sub(t.meter.Mul(c, entry)); v[y].IsZero() {
			delete(v, y)
		}
	}
}

// settle replaces each entry of v by a number that is it over divisor.
func (f *frame) settle(v vector, divisor poly.Poly) {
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
	if len(f.normals) == len(f.group.Variables) {
		return false
	}
	direction := maps.Clone(normal)
	along := make([]poly.Poly, len(f.normals))
	for i := range along {
		if along[i] = f.dot(f.directions[i], normal); !along[i].IsZero() {
			f.subtract(direction, along[i], f.normals[i])
		}
	}
	f.settle(direction, algebra.Int(1))
	length := f.dot(direction, direction)
	if length.IsZero() || f.meter.Spent() {
		return false
	}
	f.settle(direction, f.value("c", length))
	for i, c := range along {
		if !c.IsZero() {
			f.subtract(f.directions[i], c, direction)
			f.settle(f.directions[i], algebra.Int(1))
		}
	}
	f.normals, f.directions = append(f.normals, normal), append(f.directions, direction)
	return true
}

// guard makes the runtime check the directions, as some values of the parameters make the normals dependent.
func (f *frame) guard() {
	if !f.symbolic {
		return
	}
	for k, normal := range f.normals {
		for i, direction := range f.directions {
			miss := f.dot(normal, direction)
			if i == k {
				miss = miss.Sub(algebra.Int(1))
			}
			f.requireZero(f.value("c", miss))
		}
	}
}
