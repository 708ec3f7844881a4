package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Multipliers are the expressions λ = φ/d of one part.
type Multipliers struct {
	Presolve
	Objective Polynomial `json:"objective"` // the follower's, minimized
	Groups    []Group    `json:"groups"`

	scope   scope
	omitted int // groups
}

// Group is some follower variables and all the constraints on them. W, D, Phi
// and Signs have an entry for each constraint, or none if Kept.
type Group struct {
	Variables   []string       `json:"variables"`
	Constraints []Constraint   `json:"constraints"`
	Regular     bool           `json:"regular"`
	Kept        bool           `json:"kept"`
	Method      string         `json:"method"`
	G           [][]Polynomial `json:"G"`
	W           [][]Polynomial `json:"W"`
	D           []Polynomial   `json:"d"`
	Phi         []Polynomial   `json:"phi"`
	Signs       []Sign         `json:"signs"`
	// Searched names the constraints whose multipliers the search holds as variables beside their expressions.
	Searched []string `json:"search_variables"`

	numbers, searched []int // of the constraints
}

// Sign is what is proved of a denominator on U, and how.
type Sign struct {
	Sign string `json:"sign"`
	Why  string `json:"why"`
}

var signNames = map[bytecode.Sign]string{bytecode.Unsigned: "unsigned", bytecode.Nonnegative: "nonnegative", bytecode.Positive: "positive"}

// Multipliers returns the view of G, W, d and φ.
func (s *Subject) Multipliers() Sections[Multipliers] {
	const title = "Multiplier expressions"
	if !s.derived() {
		return underived[Multipliers](s, title, "Any multipliers are kept as variables.")
	}
	n := s.notation
	G, W, d := n.symbol("G"), n.symbol("W"), n.symbol("d")
	preface := sentence("The follower's constraints fall into groups that share none of its variables. A group's matrix {} has a column "+
		"for each constraint: its gradient in those variables, above the diagonal matrix of the constraints. From the exact identity {}, "+
		"each multiplier is {}, where {} is row {} of {} times the gradient of {}, padded with zeros. {} is the set where all constraints of both levels hold.",
		G, typeset.Cat(W, typeset.Times, G, typeset.Equals, typeset.Call("diag", d)),
		typeset.Cat(n.general("λ"), typeset.Equals, typeset.Quotient(n.general("φ"), n.general("d"))),
		n.general("φ"), typeset.Symbol("j", ""), W, n.symbol("f"), n.symbol("U"))
	return newSections(s, title, func(p part) Multipliers {
		groups := mapped(first(p.Groups, maxGroups, p.whole), p.group)
		return Multipliers{s.presolve(p), p.polynomial(p.Lower.Objective), groups, p.scope, len(p.Groups) - len(groups)}
	}, preface)
}

// general is a letter with the index j.
func (n *notation) general(letter string) typeset.Line { return typeset.Symbol(n.letter(letter), "j") }

func (p part) group(g bytecode.Group) Group {
	if anyInteger(p.Problem, g.Variables) {
		g.Regular, g.Multipliers, g.Method = false, nil, "it has an integer variable: the conditions hold only in the continuous ones"
	}
	searched := p.searched(g)
	view := Group{
		Variables: mapped(g.Variables, p.name),
		Constraints: mapped(g.Constraints, func(j int) Constraint {
			return p.constraint(p.numbered("g", j), p.Lower.Constraints[j])
		}),
		Regular: g.Regular, Kept: kept(g), Method: g.Method,
		D:        mapped(g.Multipliers, func(m bytecode.Multiplier) Polynomial { return p.polynomial(m.D) }),
		Phi:      mapped(g.Multipliers, func(m bytecode.Multiplier) Polynomial { return p.polynomial(m.Phi) }),
		Signs:    mapped(g.Multipliers, func(m bytecode.Multiplier) Sign { return Sign{signNames[m.Sign], m.Why} }),
		Searched: mapped(searched, func(j int) string { return p.numbered("g", j).String() }),
		numbers:  g.Constraints, searched: searched,
	}
	if entries := (len(g.Variables) + len(g.Constraints)) * len(g.Constraints); entries <= maxEntries || p.whole && entries <= maxWholeEntries {
		view.G = p.matrixG(g)
		view.W = mapped(g.Multipliers, func(m bytecode.Multiplier) []Polynomial { return mapped(m.W, p.polynomial) })
	}
	return view
}

// searched returns the constraints that have both an expression and, in the search,
// a variable. Linear algebra removes the variable of one whose gradient is constant.
func (p part) searched(g bytecode.Group) []int {
	if p.method == runtime.Plain || kept(g) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(g.Constraints), func(j int) bool {
		return !slices.ContainsFunc(p.Lower.Constraints[j].Poly.Terms(), func(t poly.Term) bool { return p.bendsForFollower(t.Monomial) })
	})
}

// bendsForFollower reports whether a monomial's gradient in the follower's variables varies.
func (p part) bendsForFollower(m poly.Monomial) bool {
	degree, followed := 0, false
	for v, e := range m.Factors() {
		if isVariable(v) {
			degree, followed = degree+e, followed || p.Variables[v].Role == bytecode.Follower
		}
	}
	return followed && degree > 1
}

// kept reports whether a group's multipliers are variables.
func kept(g bytecode.Group) bool { return len(g.Multipliers) < len(g.Constraints) }

func (p part) matrixG(g bytecode.Group) [][]Polynomial {
	rows := mapped(g.Variables, func(v int) []Polynomial {
		return mapped(g.Constraints, func(j int) Polynomial { return p.polynomial(p.Lower.Constraints[j].Poly.Derivative(v)) })
	})
	for _, i := range g.Constraints {
		rows = append(rows, mapped(g.Constraints, func(j int) Polynomial {
			if i != j {
				return p.polynomial(poly.Poly{})
			}
			return p.polynomial(p.Lower.Constraints[j].Poly)
		}))
	}
	return rows
}

func (m Multipliers) blocks() typeset.Document {
	if len(m.Groups) == 0 {
		return typeset.Document{sentence("The follower has no choice to make, so there are no multipliers.")}
	}
	document := append(m.Presolve.blocks(),
		sentence("The follower minimizes"), typeset.Equations{typeset.Define(m.scope.symbol("f"), m.Objective.line())})
	for _, g := range m.Groups {
		document = append(document, g.blocks(m.scope)...)
	}
	return append(document, omitted(m.omitted, "group")...)
}

func (g Group) blocks(s scope) typeset.Document {
	if len(g.Constraints) == 0 {
		return typeset.Document{sentence("No constraint holds {}, so it needs no multiplier.", s.variables(g.Variables))}
	}
	document := typeset.Document{sentence("The group of {} has the constraints", s.variables(g.Variables)), typeset.Equations(mapped(g.Constraints, Constraint.equation))}
	method := s.remark(strings.TrimPrefix(g.Method, "kept as variables: "))
	if g.Kept {
		return append(append(document, sentence("Its multipliers are kept as variables, since {}.", method)), g.matrices(s)...)
	}
	regularity := "Every minimizer is proved to be a KKT point here."
	if !g.Regular {
		regularity = "A minimizer is not proved to be a KKT point here."
	}
	var quotients typeset.Equations
	for i, j := range g.numbers {
		quotients = append(quotients,
			typeset.Define(s.numbered("φ", j), g.Phi[i].line()),
			typeset.Define(s.numbered("d", j), g.Signs[i].claim(s, g.D[i])))
	}
	document = append(document, sentence(regularity+" The multipliers have these expressions ({}):", method))
	document = append(append(document, g.matrices(s)...), quotients)
	if len(g.searched) > 0 {
		document = append(document, sentence("The search also keeps {} as {}. It uses an expression only if its d is constant, and the follower has few inequalities.",
			typeset.Join(mapped(g.searched, func(j int) typeset.Line { return s.numbered("λ", j) }), typeset.Comma), typeset.Words(oneOrMore(len(g.searched), "a variable", "variables"))))
	}
	return document
}

// matrices sets G and W. It names a long constraint on G's diagonal, which would otherwise widen its whole column.
func (g Group) matrices(s scope) typeset.Document {
	const longest = 16 // characters
	if g.G == nil {
		size := fmt.Sprintf("%d by %d", len(g.Variables)+len(g.Constraints), len(g.Constraints))
		return typeset.Document{sentence("{} is "+size+"; {} shows matrices of up to a million entries.", s.symbol("G"), wholeFlag())}
	}
	rows := mapped(g.G, lines)
	for j, c := range g.Constraints {
		if entry := &rows[len(g.Variables)+j][j]; len(entry.String()) > longest {
			*entry = c.symbol
		}
	}
	return typeset.Document{typeset.Matrix{Name: s.symbol("G"), Rows: rows}, typeset.Matrix{Name: s.symbol("W"), Rows: mapped(g.W, lines)}}
}

// claim sets a denominator with its sign and the argument, unless that is plain to see.
func (s Sign) claim(names scope, d Polynomial) typeset.Line {
	switch {
	case d.value.Degree() == 0:
		return d.line()
	case s.Sign == signNames[bytecode.Positive]:
		return typeset.Cat(d.line(), typeset.Above, typeset.Zero).Noted(names.remark(s.Why))
	case s.Sign == signNames[bytecode.Nonnegative]:
		return typeset.Cat(d.line(), typeset.AtLeast, typeset.Zero).Noted(names.remark(s.Why))
	}
	return d.line().Noted(names.remark(strings.TrimSuffix("sign not proved: "+s.Why, ": ")))
}
