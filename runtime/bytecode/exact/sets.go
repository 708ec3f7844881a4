// Package exact is the exact algebra that the compiler and the runtime both
// need: partitions, Gaussian elimination and the completion of squares.
package exact

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// Sets is a partition of the numbers below its length, as a forest whose roots are the least of each set.
type Sets []int

// None is the member that stands for a polynomial with no variable.
const None = -1

// NewSets returns n sets of one member each.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// Root returns the least member of i's set.
func (s Sets) Root(i int) int {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join unites the sets of a and b, where a may be None, and returns a member of the union.
func (s Sets) Join(a, b int) int {
	if a == None {
		return b
	}
	a, b = s.Root(a), s.Root(b)
	s[max(a, b)] = min(a, b)
	return a
}

// JoinTerms unites the variables of terms that among accepts, and returns one of them, or None.
func (s Sets) JoinTerms(terms []poly.Term, among func(v int) bool) int {
	member := None
	for _, t := range terms {
		for v := range t.Monomial.Factors() {
			if among(v) {
				member = s.Join(member, v)
			}
		}
	}
	return member
}

// Number returns, for each of the rising members, the index of its set, and how many sets there are.
func (s Sets) Number(members []int) (index []int, count int) {
	index = make([]int, len(s))
	for _, i := range members {
		if root := s.Root(i); root == i {
			index[i] = count
			count++
		} else {
			index[i] = index[root]
		}
	}
	return index, count
}
