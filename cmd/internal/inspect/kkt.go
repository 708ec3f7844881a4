package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// KKT is the set K of one part, and the problem (P_0): to minimize Objective on U and K.
type KKT struct {
	Presolve
	Variables []string     `json:"variables"`
	Kept      []string     `json:"kept_multipliers"` // the further variables of K
	Objective Polynomial   `json:"objective"`
	U         []Constraint `json:"U"`
	K         []Constraint `json:"K"`
	// Search restates, with multipliers as variables, the conditions that K has by expressions.
	Search []Constraint `json:"search"`
	// Duality has the identity of strong duality for each group that has one.
	Duality []Constraint `json:"duality"`
	Ranges  []Range      `json:"ranges"`

	scope              scope
	integers           []string
	negated, fritzJohn bool
}

// KKT returns the view of K and (P_0).
func (s *Subject) KKT() Sections[KKT] {
	const title = "The KKT set and the first relaxed problem"
	if s.derived() && !slices.ContainsFunc(s.Program.Model.Variables, func(v bytecode.Variable) bool { return v.Integer && v.Role == bytecode.Follower }) {
		return newSections(s, title, s.kkt)
	}
	var preface typeset.Document
	if len(s.Variables(bytecode.Follower)) > 0 {
		preface = append(preface, sentence("A follower's best reply meets these conditions in its continuous variables, with all others held fixed."))
	}
	if len(s.Program.Model.ForAll) > 0 {
		preface = append(preface, sentence("The for-all constraints are left out of {}. A loop that finds one broken adds a cut.", problemName("P", 0)))
	}
	return Sections[KKT]{Method: s.Options.Method, Parts: []KKT{s.wholeKKT()}, subject: s, title: title, preface: preface}
}

func (s *Subject) kkt(p part) KKT {
	view := KKT{
		Presolve: s.presolve(p), Variables: []string{}, Kept: []string{}, K: []Constraint{}, Search: []Constraint{},
		Objective: p.polynomial(p.Upper.Objective),
		U:         append(p.constraints("h", p.Upper), p.constraints("g", p.Lower)...),
		Duality:   p.duality(),
		Ranges:    mapped(p.Variables, p.newRange),
		scope:     p.scope, negated: s.Program.Model.Upper.Maximize,
	}
	for _, v := range p.Variables {
		if v.Role != bytecode.Local {
			view.Variables = append(view.Variables, v.Name)
		}
		if v.Role != bytecode.Local && v.Integer {
			view.integers = append(view.integers, v.Name)
		}
	}
	expressed := slices.DeleteFunc(slices.Clone(p.Relaxed.Code), func(in bytecode.Instruction) bool {
		return in.Op != bytecode.OpIdeal && in.Op != bytecode.OpLocalize || in.Origin < bytecode.FromStationarity
	})
	for _, in := range expressed {
		view.K = append(view.K, p.condition(in.Poly, in.Op == bytecode.OpIdeal, p.origin(in.Origin, in.Index)))
	}
	for _, in := range p.Relaxed.Code {
		if in.Op != bytecode.OpStationary {
			continue
		}
		group := p.Groups[in.Group]
		conditions, multipliers := p.stationary(in.Group)
		view.fritzJohn = view.fritzJohn || !p.assumesKKT(group)
		if !slices.ContainsFunc(expressed, func(row bytecode.Instruction) bool { return belongs(row, group) }) {
			view.K, view.Kept = append(view.K, conditions...), append(view.Kept, multipliers...)
		} else if len(multipliers) > 0 {
			view.Search = append(view.Search, conditions...)
		}
	}
	return view
}

// belongs reports whether a row of K is a condition on the group.
func belongs(row bytecode.Instruction, group bytecode.Group) bool {
	if row.Origin == bytecode.FromStationarity {
		return slices.Contains(group.Variables, row.Index)
	}
	return slices.Contains(group.Constraints, row.Index)
}

func (s scope) condition(p poly.Poly, equality bool, origin string) Constraint {
	return Constraint{Name: origin, Polynomial: s.polynomial(p), Equality: equality, remark: s.remark(origin)}
}

func (p part) origin(origin bytecode.Origin, index int) string {
	switch origin {
	case bytecode.FromStationarity:
		return "stationarity in " + p.name(index)
	case bytecode.FromSign:
		return "sign of " + p.multiplier(index)
	default:
		return fmt.Sprintf("complementarity of g%d", index+1)
	}
}

// multiplier names a constraint's multiplier: as the leader does, if it uses it.
func (p part) multiplier(constraint int) string {
	if v, ok := p.duals[constraint]; ok {
		return p.name(v)
	}
	return fmt.Sprintf("%s[%d]", p.letter("λ"), constraint+1)
}

func (p part) priced(constraint int) bool {
	_, ok := p.duals[constraint]
	return ok
}

// assumesKKT reports whether a group has KKT multipliers: by proof, by the article's assumption, or because the leader uses one.
func (p part) assumesKKT(g bytecode.Group) bool {
	return g.Regular || p.method == runtime.Plain || slices.ContainsFunc(g.Constraints, p.priced)
}

// stationary writes out what the runtime imposes on a group with its multipliers as
// variables, which it names: the KKT conditions where those hold, and Fritz John's otherwise.
func (p part) stationary(index int) (conditions []Constraint, multipliers []string) {
	group, first := p.Groups[index], len(p.Variables)
	names := scope{p.notation, func(v int) string {
		if v < first || !isVariable(v) {
			return p.name(v)
		}
		return multipliers[v-first]
	}, p.style}
	keep := func(name string) poly.Poly {
		multipliers = append(multipliers, name)
		return poly.Var(first + len(multipliers) - 1)
	}
	lagrangian := []poly.Poly{p.Lower.Objective}
	if !p.assumesKKT(group) {
		weight := keep(fmt.Sprintf("%s[%d]", p.letter("ω"), index+1))
		lagrangian[0], conditions = weight.Mul(lagrangian[0]), append(conditions, names.condition(weight, false, "weight of the objective"))
	}
	for _, j := range group.Constraints {
		var multiplier poly.Poly
		if v, ok := p.duals[j]; ok {
			multiplier = poly.Var(v)
		} else {
			multiplier = keep(p.multiplier(j))
		}
		lagrangian = append(lagrangian, multiplier.Neg().Mul(p.Lower.Constraints[j].Poly))
		conditions = append(conditions, p.complementary(names, j, multiplier)...)
	}
	gradient := exact.Gradient(poly.Sum(lagrangian...), func(v int) bool { return slices.Contains(group.Variables, v) })
	for _, v := range group.Variables {
		conditions = append(conditions, names.condition(gradient[v], true, p.origin(bytecode.FromStationarity, v)))
	}
	return conditions, multipliers
}

// vectors shortens a list of variables: a vector stands for its elements, unless it is one of the model's and some are missing.
func (s scope) vectors(names []string) (short []typeset.Line) {
	stem := func(name string) string {
		stem, _, _ := strings.Cut(cmp.Or(s.lifted[name], name), "[")
		if strings.HasPrefix(stem, "dual(") && !strings.HasSuffix(stem, ")") {
			stem += ")"
		}
		return stem
	}
	missing, seen := map[string]int{}, map[string]bool{}
	for _, v := range s.model.Variables {
		missing[stem(v.Name)]++
	}
	for _, name := range names {
		missing[stem(name)]--
	}
	for _, name := range names {
		if missing[stem(name)] <= 0 {
			name = stem(name)
		}
		if !seen[name] {
			short, seen[name] = append(short, s.variable(name)), true
		}
	}
	return short
}

func (k KKT) blocks() typeset.Document {
	s := k.scope
	document, conditions := k.Presolve.blocks(), mapped(k.U, Constraint.row)
	if len(k.integers) > 0 {
		conditions = append(conditions, typeset.Cat(typeset.Join(s.vectors(k.integers), typeset.Comma), typeset.Words(" integer")))
	}
	if len(k.K) == 0 {
		document = append(document, sentence("No condition on the follower is needed, so {} is the whole space.", s.symbol("K")))
	} else {
		document = append(document, sentence("{} is the set where", s.symbol("K")), typeset.Equations(mapped(k.K, Constraint.equation)))
		point := typeset.Vector(s.vectors(slices.Concat(k.Variables, k.Kept)))
		conditions = append(conditions, typeset.Cat(point, typeset.In, s.symbol("K")))
	}
	if len(k.Kept) > 0 {
		document = append(document, sentence("The multipliers {} in these are kept as variables. A run solves for those that it can.", s.variables(k.Kept)))
	}
	if len(k.Search) > 0 {
		document = append(document, sentence("The search also has those conditions with the multipliers as variables, and splits on their complementarity:"),
			typeset.Equations(mapped(k.Search, Constraint.equation)))
	}
	if k.fritzJohn {
		document = append(document, sentence("Where the objective has a weight, these are the Fritz John conditions: the group's weight and multipliers are not all zero."))
	}
	if len(k.Duality) > 0 {
		document = append(document,
			sentence("Strong duality holds where the constraints are affine, and the objective at most quadratic, in the follower's variables. "+
				"It is the sum of the complementarity conditions, with no product of a multiplier and such a variable:"),
			typeset.Equations(mapped(k.Duality, Constraint.equation)))
	}
	objective := s.symbol("F")
	if k.negated {
		objective = objective.Negated()
	}
	document = append(document, sentence("The first relaxed problem {} is to", problemName("P", 0)),
		statement("minimize", typeset.Cat(objective, typeset.Equals, k.Objective.line()), conditions))
	return append(document, rangeBlocks(k.Ranges)...)
}

// problemName is (P_k) or (Q_k).
func problemName(letter string, k int) typeset.Line {
	return typeset.Tuple(typeset.Symbol(letter, strconv.Itoa(k)))
}
