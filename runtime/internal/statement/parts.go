package statement

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Origin gives the numbers that a statement's variables, constraints and
// ForAlls have in the one that it was taken from. Followers keep theirs.
type Origin struct{ Variables, Constraints, ForAlls []int }

// Parts cuts the statement into problems on the given sets of variables, whose
// optima add up. It returns false unless the sets are a partition that no
// constraint and no term of an objective straddles. What has no variable goes to the first.
func (s *Statement) Parts(sets [][]int) ([]*Statement, bool) {
	d := dealer{part: slices.Repeat([]int{-1}, len(s.Variables)), number: make([]int, len(s.Variables))}
	for i, set := range sets {
		part := &Statement{Followers: make([]Follower, len(s.Followers)), Nested: s.Nested, Origin: Origin{Variables: set}}
		for n, v := range set {
			if d.part[v] >= 0 {
				return nil, false
			}
			d.part[v], d.number[v], part.Variables = i, n, append(part.Variables, s.Variables[v])
			if k := s.Variables[v].Owner; k >= 0 {
				part.Followers[k].Variables = append(part.Followers[k].Variables, n)
			}
		}
		d.parts = append(d.parts, part)
	}
	if len(sets) == 0 || slices.Contains(d.part, -1) {
		return nil, false
	}
	d.dealConstraints(s)
	d.dealObjective(s.Objective, func(part *Statement) *poly.Poly { return &part.Objective })
	for k := range s.Followers {
		d.dealObjective(s.ownTerms(k), func(part *Statement) *poly.Poly { return &part.Followers[k].Objective })
	}
	for k, all := range s.ForAlls {
		d.dealForAll(k, all)
	}
	for i, part := range d.parts {
		part.rewrite(func(p poly.Poly) poly.Poly { return d.renumber(p, i) })
	}
	return d.parts, !d.straddled
}

// ownTerms returns follower k's objective without the terms that are free of its variables, which change no best reply.
func (s *Statement) ownTerms(k int) poly.Poly {
	owns := s.OwnedBy(k)
	return s.Followers[k].Objective.Filter(func(m poly.Monomial) bool { return exact.Mentions(m, owns) })
}

type dealer struct {
	parts        []*Statement
	part, number []int // of each variable
	straddled    bool
}

func (d *dealer) partOf(m poly.Monomial) int {
	if v := exact.First(m); v != exact.None {
		return d.part[v]
	}
	return 0
}

func (d *dealer) renumber(p poly.Poly, part int) poly.Poly {
	return exact.Rename(p, func(v int) int {
		d.straddled = d.straddled || d.part[v] != part
		return d.number[v]
	})
}

func (d *dealer) dealConstraints(s *Statement) {
	home, place := make([]int, len(s.Constraints)), make([]int, len(s.Constraints))
	for j, c := range s.Constraints {
		if !c.Poly.IsZero() {
			home[j] = d.partOf(c.Poly.Terms()[0].Monomial)
		}
		part := d.parts[home[j]]
		place[j] = len(part.Constraints)
		part.Constraints, part.Origin.Constraints = append(part.Constraints, c), append(part.Origin.Constraints, j)
		if c.Owner >= 0 {
			part.Followers[c.Owner].Constraints = append(part.Followers[c.Owner].Constraints, place[j])
		}
	}
	for _, p := range s.Prices {
		i := d.part[p.Variable]
		if home[p.Constraint] != i || (p.Sign >= 0 && (home[p.Sign] != i || home[p.Product] != i)) {
			continue // its constraint has no variable, so it is only a hint that is lost
		}
		if p.Sign >= 0 {
			p.Sign, p.Product = place[p.Sign], place[p.Product]
		}
		d.parts[i].Prices = append(d.parts[i].Prices, Price{place[p.Constraint], d.number[p.Variable], p.Sign, p.Product})
	}
}

func (d *dealer) dealObjective(sum poly.Poly, share func(*Statement) *poly.Poly) {
	terms := make([][]poly.Term, len(d.parts))
	for _, t := range sum.Terms() {
		i := d.partOf(t.Monomial)
		terms[i] = append(terms[i], t)
	}
	for i, part := range d.parts {
		*share(part) = poly.FromTerms(terms[i])
	}
}

func (d *dealer) dealForAll(k int, all ForAll) {
	i, variables := 0, make([]int, len(all.Variables))
	for n, v := range all.Variables {
		d.straddled = d.straddled || (n > 0 && d.part[v] != i)
		i, variables[n] = d.part[v], d.number[v]
	}
	part := d.parts[i]
	part.ForAlls, part.Origin.ForAlls = append(part.ForAlls, ForAll{variables, all.Where, all.Body}), append(part.Origin.ForAlls, k)
}

// Components returns the finest partition that Parts accepts, with one set at least.
func (s *Statement) Components() [][]int {
	joined, every := exact.NewSets(len(s.Variables)), func(int) bool { return true }
	for _, c := range s.Constraints {
		joined.JoinTerms(c.Poly.Terms(), every)
	}
	objectives := []poly.Poly{s.Objective}
	for k := range s.Followers {
		objectives = append(objectives, s.ownTerms(k))
	}
	for _, objective := range objectives {
		for i := range objective.Terms() {
			joined.JoinTerms(objective.Terms()[i:i+1], every)
		}
	}
	for _, all := range s.ForAlls {
		member := exact.None
		for _, v := range all.Variables {
			member = joined.Join(member, v)
		}
		for _, c := range slices.Concat(all.Where, all.Body) {
			if v := joined.JoinTerms(c.Poly.Terms(), every); v != exact.None {
				member = joined.Join(member, v)
			}
		}
	}
	variables := exact.NewSets(len(s.Variables))
	index, count := joined.Number(variables)
	sets := make([][]int, max(count, 1))
	for v := range variables {
		sets[index[v]] = append(sets[index[v]], v)
	}
	return sets
}
