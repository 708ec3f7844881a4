package inspect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// KKT is the set K of one part, and the problem (P_0): to minimize Objective on U and K.
type KKT struct {
	Substitutions []Substitution `json:"substitutions"`
	Variables     []string       `json:"variables"`
	Kept          []string       `json:"kept_multipliers"`
	Objective     Polynomial     `json:"objective"`
	U             []Constraint   `json:"U"`
	K             []Constraint   `json:"K"`
	Ranges        []Range        `json:"ranges"`

	scope              scope
	negated, fritzJohn bool
}

// KKT returns the view of K and (P_0).
func (s *Subject) KKT() Sections[KKT] {
	return newSections(s, "The KKT set and the first relaxed problem", func(p part) KKT {
		view := KKT{
			Substitutions: s.substitutions(p), Kept: []string{}, K: []Constraint{},
			Variables: mapped(p.Variables, func(v bytecode.Variable) string { return v.Name }),
			Objective: p.polynomial(p.Upper.Objective),
			U:         append(p.constraints("h", p.Upper), p.constraints("g", p.Lower)...),
			Ranges:    mapped(p.Variables, newRange),
			scope:     p.scope, negated: s.Program.Model.Upper.Maximize,
		}
		for _, in := range p.Relaxed.Code {
			switch {
			case in.Op == bytecode.OpStationary:
				view.addStationary(p, in.Group)
			case (in.Op == bytecode.OpIdeal || in.Op == bytecode.OpLocalize) && in.Origin >= bytecode.FromStationarity:
				view.add(p.polynomial(in.Poly), in.Op == bytecode.OpIdeal, p.origin(in.Origin, in.Index))
			}
		}
		return view
	})
}

func (k *KKT) add(p Polynomial, equality bool, origin string) {
	k.K = append(k.K, Constraint{Name: origin, Polynomial: p, Equality: equality, Note: origin})
}

func (p part) origin(origin bytecode.Origin, index int) string {
	switch origin {
	case bytecode.FromStationarity:
		return "stationarity in " + p.name(index)
	case bytecode.FromSign:
		return fmt.Sprintf("sign of multiplier %d", index+1)
	default:
		return fmt.Sprintf("complementarity %d", index+1)
	}
}

// addStationary writes out what the runtime imposes on a group whose multipliers
// are variables: the KKT conditions if it is regular, and Fritz John's otherwise.
func (k *KKT) addStationary(p part, index int) {
	group, first := p.Groups[index], len(p.Variables)
	names := scope{p.model, func(v int) string {
		if v < first || v >= bytecode.FirstParameter {
			return p.name(v)
		}
		return k.Kept[v-first]
	}}
	keep := func(name string) poly.Poly {
		k.Kept = append(k.Kept, name)
		return poly.Var(first + len(k.Kept) - 1)
	}
	weight := poly.Const(poly.Int(1))
	if !group.Regular {
		weight = keep(fmt.Sprintf("%s[%d]", p.letter("μ"), index+1))
		k.add(names.polynomial(weight), false, "weight of the objective")
	}
	lagrangian := weight.Mul(p.Lower.Objective)
	for _, j := range group.Constraints {
		c, multiplier := p.Lower.Constraints[j], keep(fmt.Sprintf("%s[%d]", p.letter("λ"), j+1))
		lagrangian = lagrangian.Sub(multiplier.Mul(c.Poly))
		if !c.Equality {
			k.add(names.polynomial(multiplier), false, p.origin(bytecode.FromSign, j))
			k.add(names.polynomial(multiplier.Mul(c.Poly)), true, p.origin(bytecode.FromComplementarity, j))
		}
	}
	for _, v := range group.Variables {
		k.add(names.polynomial(lagrangian.Derivative(v)), true, p.origin(bytecode.FromStationarity, v))
	}
	k.fritzJohn = k.fritzJohn || !group.Regular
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
	document, conditions := substitutionBlocks(k.Substitutions), mapped(k.U, Constraint.equation)
	if len(k.K) == 0 {
		document = append(document, sentence("No condition on the follower is needed, so {} is the whole space.", s.symbol("K")))
	} else {
		document = append(document, sentence("{} is the set where", s.symbol("K")), typeset.Equations(mapped(k.K, Constraint.equation)))
		point := vector(s.declared(slices.Concat(k.Variables, k.Kept)))
		conditions = append(conditions, typeset.Equation{Left: point, Right: typeset.Cat(typeset.In, s.symbol("K"))})
	}
	if len(k.Kept) > 0 {
		document = append(document, sentence("The multipliers in these are kept as variables. A run solves for those that it can in each piece."))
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
