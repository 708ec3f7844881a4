package split

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// sets is a partition of the numbers below its length, as a forest whose roots are the least of each set.
type sets []int

func newSets(n int) sets {
	s := make(sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func (s sets) root(i int) int {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// join unites the sets of a and b, where a may be none, and returns a member of the union.
func (s sets) join(a, b int) int {
	if a == none {
		return b
	}
	a, b = s.root(a), s.root(b)
	s[max(a, b)] = min(a, b)
	return a
}

// none is the member that stands for a polynomial with no variable.
const none = -1

// joinTerms unites the variables of terms that among accepts, and returns one of them, or none.
func (s sets) joinTerms(terms []poly.Term, among func(v int) bool) int {
	member := none
	for _, t := range terms {
		for v := range t.Monomial.Factors() {
			if among(v) {
				member = s.join(member, v)
			}
		}
	}
	return member
}

// number returns, for each of the rising members, the index of its set, and how many sets there are.
func (s sets) number(members []int) (index []int, count int) {
	index = make([]int, len(s))
	for _, i := range members {
		if root := s.root(i); root == i {
			index[i] = count
			count++
		} else {
			index[i] = index[root]
		}
	}
	return index, count
}
