package load

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// place is a variable of a compiled problem.
type place struct{ problem, variable int }

// cluster is a set of the model's variables, and the compiled ones that are defined by them.
type cluster struct {
	old []int
	new []place
}

// changeVariables sets Change and Whole. It returns, for each compiled problem,
// the numbers that its variables have in Whole, or nil if they are not Whole's.
func (l *Loaded) changeVariables(problems []bytecode.Problem) [][]int {
	r := renaming{written: l.Written, problems: problems, numbers: make([][]int, len(problems)), lost: make([]bool, len(l.Written.Variables))}
	for i, p := range problems {
		r.numbers[i] = slices.Repeat([]int{exact.None}, len(p.Variables))
	}
	for _, c := range r.clusters() {
		r.adopt(c)
	}
	r.invert()
	l.Change = r.change
	if l.Whole, _ = l.Written.Changed(l.Change); l.Whole == nil {
		l.Change, l.Whole = statement.Change{}, l.Written
		return nil
	}
	if len(l.Change.New) > 0 {
		r.name(l.Whole)
	}
	for i, p := range problems {
		// A share in a lost variable shows that the compiler of format 1 substituted it out.
		if slices.Contains(r.numbers[i], exact.None) || slices.ContainsFunc(p.Shares, func(s bytecode.Share) bool { return r.lost[s.Variable] }) {
			r.numbers[i] = nil
		}
	}
	return r.numbers
}

// renaming reads a change of variables from the problems' definitions and shares.
type renaming struct {
	written  *statement.Statement
	problems []bytecode.Problem
	change   statement.Change
	numbers  [][]int
	lost     []bool // the model's variables that the problems have no match for
}

func (r *renaming) definition(at place) poly.Poly {
	return r.problems[at.problem].Definitions[at.variable]
}

func (r *renaming) clusters() []cluster {
	count := len(r.written.Variables)
	joined := exact.NewSets(count)
	var places []place
	var members []int
	for i, p := range r.problems {
		for v, definition := range p.Definitions {
			if member := joined.JoinTerms(definition.Terms(), func(w int) bool { return w < count }); member != exact.None {
				places, members = append(places, place{i, v}), append(members, member)
			}
		}
	}
	index, found := joined.Number(exact.NewSets(count))
	clusters := make([]cluster, found)
	for v := range count {
		clusters[index[v]].old = append(clusters[index[v]].old, v)
	}
	for i, at := range places {
		clusters[index[members[i]]].new = append(clusters[index[members[i]]].new, at)
	}
	return clusters
}

// adopt gives a cluster's new variables the numbers of its old ones, if they are as many and may change.
func (r *renaming) adopt(c cluster) {
	if len(c.old) == 1 && len(c.new) == 1 && r.definition(c.new[0]).Equal(poly.Var(c.old[0])) {
		r.numbers[c.new[0].problem][c.new[0].variable] = c.old[0]
		return
	}
	if len(c.old) != len(c.new) || slices.ContainsFunc(c.old, func(v int) bool { return r.written.Variables[v].Integer }) {
		for _, v := range c.old {
			r.lost[v] = true
		}
		return
	}
	if r.change.New == nil {
		r.change = statement.Change{Old: map[int]poly.Poly{}, New: map[int]poly.Poly{}}
	}
	for i, at := range c.new {
		r.numbers[at.problem][at.variable], r.change.New[c.old[i]] = c.old[i], r.definition(at)
	}
}

// invert adds up the shares of each variable that changes.
func (r *renaming) invert() {
	for i, p := range r.problems {
		for _, share := range p.Shares {
			if _, changes := r.change.New[share.Variable]; !changes {
				continue
			}
			if value, known := renumber(share.Value, func(v int) int { return at(r.numbers[i], v) }); known {
				r.change.Old[share.Variable] = r.change.Old[share.Variable].Add(value)
			}
		}
	}
}

// name gives the new variables the compiler's names.
func (r *renaming) name(whole *statement.Statement) {
	for i, p := range r.problems {
		for v, number := range r.numbers[i] {
			if _, changes := r.change.New[number]; changes {
				whole.Variables[number].Name = p.Variables[v].Name
			}
		}
	}
}

// at returns numbers[v], or None for a parameter.
func at(numbers []int, v int) int {
	if v < len(numbers) {
		return numbers[v]
	}
	return exact.None
}

// renumber is exact.Rename, or false if a variable's number is None.
func renumber(p poly.Poly, number func(v int) int) (poly.Poly, bool) {
	if p.DegreeIn(func(v int) bool { return number(v) == exact.None }) > 0 {
		return poly.Poly{}, false
	}
	return exact.Rename(p, number), true
}
