package bytecode

import (
	"fmt"
	"sort"
)

// Name returns the name of variable number v in a problem of p, or in its model
// if problem is nil. An element of a parameter reads cost[2] or A[1,2], the
// rival's value of y[1] reads rival(y[1]), and a multiplier mu(f) or mu(g1). A number that stands for nothing reads v7.
func (p *Program) Name(problem *Problem, v int) string {
	variables, slots := p.Model.Variables, []Slot(nil)
	if problem != nil {
		variables, slots = problem.Variables, problem.Extension.Slots
	}
	switch {
	case within(v, len(variables)):
		return variables[v].Name
	case within(v-FirstSlot, len(slots)):
		return slots[v-FirstSlot].Name
	case within(v-FirstRival, len(variables)):
		return "rival(" + variables[v-FirstRival].Name + ")"
	case v == LeadingMultiplier:
		return "mu(f)"
	case within(v-FirstMultiplier, len(p.Model.Lower.Constraints)):
		return "mu(" + lowerName(v-FirstMultiplier) + ")"
	}
	parameters, element := p.Model.Parameters, v-FirstParameter
	i := sort.Search(len(parameters), func(i int) bool { return parameters[i].First+len(parameters[i].Default) > element })
	if element < 0 || i == len(parameters) {
		return fmt.Sprint("v", v)
	}
	return parameters[i].elementName(element - parameters[i].First)
}

func (p Parameter) elementName(i int) string {
	switch len(p.Shape) {
	case 0:
		return p.Name
	case 1:
		return fmt.Sprintf("%s[%d]", p.Name, i+1)
	}
	return fmt.Sprintf("%s[%d,%d]", p.Name, i/p.Shape[1]+1, i%p.Shape[1]+1)
}
