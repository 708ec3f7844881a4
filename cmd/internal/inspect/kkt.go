package inspect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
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
	Ranges []Range      `json:"ranges"`

	scope              scope
	negated, fritzJohn bool
}

// KKT returns the view of K and (P_0).
func (s *Subject) KKT() Sections[KKT] {
	return newSections(s, "The KKT set and the first relaxed problem", s.kkt)
}

func (s *Subject) kkt(p part) KKT {
	view := KKT{
		Presolve: s.presolve(p), Kept: []string{}, K: []Constraint{}, Search: []Constraint{},
		Variables: mapped(p.Variables, func(v bytecode.Variable) string { return v.Name }),
		Objective: p.polynomial(p.Upper.Objective),
		U:         append(p.constraints("h", p.Upper), p.constraints("g", p.Lower)...),
		Ranges:    mapped(p.Variables, newRange),
		scope:     p.scope, negated: s.Program.Model.Upper.Maximize,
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

func (p part) multiplier(constraint int) string {
	return fmt.Sprintf("%s[%d]", p.letter("λ"), constraint+1)
}

// dual returns the variable by which the leader uses a constraint's multiplier, or -1.
func (p part) dual(constraint int) int {
	return slices.IndexFunc(p.Variables, func(v bytecode.Variable) bool { return v.Role == bytecode.Dual && v.Prices == constraint })
}

// assumesKKT reports whether a group has KKT multipliers: by proof, by the article's assumption, or because the leader uses one.
func (p part) assumesKKT(g bytecode.Group) bool {
	return g.Regular || p.method == runtime.Plain || slices.ContainsFunc(g.Constraints, func(j int) bool { return p.dual(j) >= 0 })
}

// stationary writes out what the runtime imposes on a group with its multipliers as
// variables, which it names: the KKT conditions where those hold, and Fritz John's otherwise.
func (p part) stationary(index int) (conditions []Constraint, multipliers []string) {
	group, first := p.Groups[index], len(p.Variables)
	names := scope{p.model, func(v int) string {
		if v < first || !isVariable(v) {
			return p.name(v)
		}
		return multipliers[v-first]
	}}
	keep := func(name string) poly.Poly {
		multipliers = append(multipliers, name)
		return poly.Var(first + len(multipliers) - 1)
	}
	lagrangian := p.Lower.Objective
	if !p.assumesKKT(group) {
		weight := keep(fmt.Sprintf("%s[%d]", p.letter("ω"), index+1))
		lagrangian, conditions = weight.Mul(lagrangian), append(conditions, names.condition(weight, false, "weight of the objective"))
	}
	for _, j := range group.Constraints {
		var multiplier poly.Poly
		if v := p.dual(j); v >= 0 {
			multiplier = poly.Var(v)
		} else {
			multiplier = keep(p.multiplier(j))
		}
		c := p.Lower.Constraints[j]
		if lagrangian = lagrangian.Sub(multiplier.Mul(c.Poly)); !c.Equality {
			conditions = append(conditions, names.condition(multiplier, false, p.origin(bytecode.FromSign, j)),
				names.condition(multiplier.Mul(c.Poly), true, p.origin(bytecode.FromComplementarity, j)))
		}
	}
	for _, v := range group.Variables {
		conditions = append(conditions, names.condition(lagrangian.Derivative(v), true, p.origin(bytecode.FromStationarity, v)))
	}
	return conditions, multipliers
}

// declared shortens a list of variables: a vector stands for its elements, unless it is one of the model's and some are missing.
func (s scope) declared(names []string) []typeset.Line {
	var short []string
	for _, name := range names {
		base, _, _ := strings.Cut(name, "[")
		partial := slices.ContainsFunc(s.model.Variables, func(v bytecode.Variable) bool {
			return strings.HasPrefix(v.Name, base+"[") && !slices.Contains(names, v.Name)
		})
		if !partial && !strings.HasSuffix(name, ")") {
			name = base
		}
		if !slices.Contains(short, name) {
			short = append(short, name)
		}
	}
	return mapped(short, typeset.Name)
}

func (k KKT) blocks() typeset.Document {
	s := k.scope
	document, conditions := k.Presolve.blocks(), mapped(k.U, Constraint.equation)
	if len(k.K) == 0 {
		document = append(document, sentence("No condition on the follower is needed, so {} is the whole space.", s.symbol("K")))
	} else {
		document = append(document, sentence("{} is the set where", s.symbol("K")), typeset.Equations(mapped(k.K, Constraint.equation)))
		point := vector(s.declared(slices.Concat(k.Variables, k.Kept)))
		conditions = append(conditions, typeset.Equation{Left: point, Right: typeset.Cat(typeset.In, s.symbol("K"))})
	}
	if len(k.Kept) > 0 {
		document = append(document, sentence("The multipliers {} in these are kept as variables. A run solves for those that it can.", nameList(k.Kept)))
	}
	if len(k.Search) > 0 {
		document = append(document, sentence("The search also has those conditions with the multipliers as variables, and splits on their complementarity:"),
			typeset.Equations(mapped(k.Search, Constraint.equation)))
	}
	if k.fritzJohn {
		document = append(document, sentence("Where the objective has a weight, these are the Fritz John conditions: the group's weight and multipliers are not all zero."))
	}
	objective := s.symbol("F")
	if k.negated {
		objective = objective.Negated()
	}
	document = append(document, sentence("The first relaxed problem {} is to", problemName("P", 0)),
		statement("minimize", typeset.Define(objective, k.Objective.line()), conditions))
	return append(document, rangeBlocks(k.Ranges)...)
}

// problemName is (P_k) or (Q_k).
func problemName(letter string, k int) typeset.Line {
	return typeset.Tuple(typeset.Symbol(letter, strconv.Itoa(k)))
}
