package columns

import (
	"strconv"
)

// name describes a decision for the record of pieces.
func (v *visit) name(d *decision) string {
	s := v.problem.Theory.Statement()
	variable := d.Side.Variable()
	if d.subject < len(v.problem.Pairs) {
		if c := s.Constraints[v.problem.Pairs[d.subject].Constraint]; !c.Equality {
			return c.Name + [2]string{" has no multiplier", " is active"}[d.which]
		}
		return s.Variables[variable].Name + " = 0"
	}
	name := addedName(s, variable)
	if variable < len(s.Variables) {
		name = s.Variables[variable].Name
	}
	return name + [2]string{" <= ", " >= "}[d.which] + strconv.FormatFloat(d.Side.Sign()*d.Limit+0, 'g', -1, 64)
}
