package moment

import (
	"maps"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/scaled"
)

// chordalCliques returns the maximal cliques of a chordal graph in which each
// coupled set is a clique, by eliminating the variable of least degree first.
func chordalCliques(variables []int, couplings [][]int) [][]int {
	neighbours := map[int]map[int]bool{}
	for _, v := range variables {
		neighbours[v] = map[int]bool{v: true}
	}
	join := func(set []int) {
		for _, v := range set {
			for _, w := range set {
				neighbours[v][w] = true
			}
		}
	}
	for _, set := range couplings {
		join(set)
	}
	var cliques [][]int
	for left := slices.Clone(variables); len(left) > 0; {
		next := slices.MinFunc(left, func(v, w int) int { return len(neighbours[v]) - len(neighbours[w]) })
		clique := slices.Sorted(maps.Keys(neighbours[next]))
		join(clique)
		for _, v := range clique {
			delete(neighbours[v], next)
		}
		left = slices.DeleteFunc(left, func(v int) bool { return v == next })
		if !slices.ContainsFunc(cliques, func(larger []int) bool { return contains(larger, clique) }) {
			cliques = append(cliques, clique)
		}
	}
	return cliques
}

// symmetry is the changes of sign that leave a problem as it is. Averaging a
// measure over them keeps its objective, so moments that change sign can be
// taken as zero, and each block splits by the class of its monomials.
type symmetry struct {
	// invariant is an echelon basis, over GF(2), of the parities that no flip changes.
	invariant []uint64
	flips     int
}

func findSymmetry(objective scaled.Poly, generators []generator, variables int) symmetry {
	if variables > 64 {
		return symmetry{}
	}
	s := symmetry{flips: variables}
	var used uint64
	add := func(p scaled.Poly, common uint64) {
		for _, t := range p {
			if rest := s.reduce(parity(t.Monomial) ^ common); rest != 0 {
				s.invariant = append(s.invariant, rest)
			}
			for v := range t.Monomial.Factors() {
				used |= 1 << v
			}
		}
	}
	add(objective, 0)
	for _, g := range generators {
		if g.Equality && len(g.Poly) > 0 { // an equality may change sign as a whole
			add(g.Poly, parity(g.Poly[0].Monomial))
		} else {
			add(g.Poly, 0)
		}
	}
	for v := range variables {
		if used>>v&1 == 0 {
			s.flips--
		}
	}
	s.flips -= len(s.invariant)
	return s
}

func parity(m poly.Monomial) uint64 {
	var odd uint64
	for v, e := range m.Factors() {
		odd |= uint64(e&1) << v
	}
	return odd
}

func (s symmetry) reduce(odd uint64) uint64 {
	for _, b := range s.invariant {
		odd = min(odd, odd^b)
	}
	return odd
}

// class is 0 for a monomial that no flip changes.
func (s symmetry) class(m poly.Monomial) uint64 {
	if s.flips == 0 {
		return 0
	}
	return s.reduce(parity(m))
}

// classes estimates into how many parts a block splits.
func (s symmetry) classes() int { return 1 << min(s.flips, 3) }

// split partitions a basis by class, keeping its order.
func (s symmetry) split(basis []poly.Monomial) [][]poly.Monomial {
	var parts [][]poly.Monomial
	index := map[uint64]int{}
	for _, m := range basis {
		i, known := index[s.class(m)]
		if !known {
			i, parts = len(parts), append(parts, nil)
			index[s.class(m)] = i
		}
		parts[i] = append(parts[i], m)
	}
	return parts
}
