package certificate

import (
	"slices"
	"strconv"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// writeModel writes the model as it was expanded, with its parameters bound, so that the file stands alone.
func writeModel(out *line, m *bytecode.Model, parameters map[int]poly.Poly) {
	owners, constraintOwners := ownersOf(m)
	bound := func(p poly.Poly) { out.poly(p.Substitute(parameters), same) }
	constraint := func(c bytecode.Constraint) *line {
		out.raw(`{"poly":`)
		bound(c.Poly)
		return out.key("equality").raw(strconv.FormatBool(c.Equality))
	}
	objective := func(maximize bool, p poly.Poly) {
		out.raw(`{"maximize":`).raw(strconv.FormatBool(maximize)).key("objective")
		bound(p)
	}
	var duals []int
	out.begin("model")
	objective(m.Upper.Maximize, m.Upper.Objective)
	numbered(out.key("variables"), m.Variables, func(v int, variable bytecode.Variable) {
		out.raw(`{"name":`).text(variable.Name).key("owner").integer(owners[v]).key("integer").raw(strconv.FormatBool(variable.Integer)).raw("}")
		if variable.Role == bytecode.Dual {
			duals = append(duals, v)
		}
	})
	numbered(out.key("constraints"), slices.Concat(m.Upper.Constraints, m.Lower.Constraints), func(j int, c bytecode.Constraint) {
		constraint(c).key("owner").integer(constraintOwners[j]).raw("}")
	})
	list(out.key("followers"), m.Players(), func(p bytecode.Player) {
		objective(p.Maximize, p.Objective)
		out.raw("}")
	})
	list(out.key("forall"), m.ForAll, func(all bytecode.ForAll) {
		out.raw(`{"variables":`).integers(all.Variables, same)
		list(out.key("where"), all.Where, func(c bytecode.Constraint) { constraint(c).raw("}") })
		list(out.key("body"), all.Body, func(c bytecode.Constraint) { constraint(c).raw("}") }).raw("}")
	})
	list(out.key("prices"), duals, func(v int) { out.integers([]int{v, len(m.Upper.Constraints) + m.Variables[v].Prices}, same) })
	out.raw("}").end()
}

func ownersOf(m *bytecode.Model) (variables, constraints []int) {
	variables = slices.Repeat([]int{statement.Leader}, len(m.Variables))
	constraints = slices.Repeat([]int{statement.Leader}, len(m.Upper.Constraints)+len(m.Lower.Constraints))
	for k, player := range m.Players() {
		for _, v := range player.Variables {
			variables[v] = k
		}
		for _, j := range player.Constraints {
			constraints[len(m.Upper.Constraints)+j] = k
		}
	}
	for _, all := range m.ForAll {
		for _, v := range all.Variables {
			variables[v] = statement.Local
		}
	}
	return variables, constraints
}
