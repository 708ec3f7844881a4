package bytecode

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// A coder writes or reads the values that it is pointed at. Each record's
// layout is stated once, below, so that writing and reading cannot disagree.
// Released layouts never change: new data goes in new sections.
type coder interface {
	integer(*int)
	// count codes the length of a list, each of whose elements takes a byte or more.
	count(*int)
	text(*string)
	rational(*poly.Rat)
	polynomial(*poly.Poly)
	// choice codes a value from 0 to last.
	choice(value *uint8, last uint8, what string)
	failed() bool
}

// list grows the slice as it reads, so a false count takes no memory.
func list[T any](c coder, elements *[]T, element func(coder, *T)) {
	n := len(*elements)
	c.count(&n)
	for i := 0; i < n && !c.failed(); i++ {
		if i == len(*elements) {
			*elements = append(*elements, *new(T))
		}
		element(c, &(*elements)[i])
	}
}

func flag(c coder, set *bool) {
	var bit uint8
	if *set {
		bit = 1
	}
	c.choice(&bit, 1, "flag")
	if bit == 1 && !*set {
		*set = true
	}
}

func optional(c coder, bound **poly.Rat) {
	present := *bound != nil
	flag(c, &present)
	if !present {
		return
	}
	if *bound == nil {
		*bound = new(poly.Rat)
	}
	c.rational(*bound)
}

func layPosition(c coder, p *Position) {
	c.text(&p.File)
	c.integer(&p.Line)
	c.integer(&p.Column)
}

func layModel(c coder, m *Model) {
	c.text(&m.Comment)
	list(c, &m.Symbols, laySymbol)
	list(c, &m.Parameters, layParameter)
	list(c, &m.Variables, layVariable)
	layLevel(c, &m.Upper)
	layLevel(c, &m.Lower)
	list(c, &m.Supplied, laySupplied)
}

func laySymbol(c coder, s *Symbol) {
	c.text(&s.Name)
	c.integer(&s.First)
	c.integer(&s.Len)
	flag(c, &s.Vector)
	layPosition(c, &s.Position)
}

func layParameter(c coder, p *Parameter) {
	c.text(&p.Name)
	list(c, &p.Shape, coder.integer)
	c.integer(&p.First)
	list(c, &p.Default, coder.rational)
	layPosition(c, &p.Position)
}

func layVariable(c coder, v *Variable) {
	c.text(&v.Name)
	c.choice((*uint8)(&v.Role), uint8(Local), "role")
	optional(c, &v.Lo)
	optional(c, &v.Hi)
	c.integer(&v.Prices)
}

func layLevel(c coder, l *Level) {
	flag(c, &l.Maximize)
	c.polynomial(&l.Objective)
	list(c, &l.Constraints, layConstraint)
}

func layConstraint(c coder, g *Constraint) {
	c.polynomial(&g.Poly)
	flag(c, &g.Equality)
	c.text(&g.Label)
	c.integer(&g.Element)
	layPosition(c, &g.Position)
}

func laySupplied(c coder, r *SuppliedRow) {
	c.integer(&r.Constraint)
	list(c, &r.Entries, coder.polynomial)
	layPosition(c, &r.Position)
}

// layMarks codes what format 1 does not say of variables and symbols. It
// follows the records that it adds to, and takes its lengths from them.
func layMarks(c coder, p *Program) {
	for _, variables := range p.variableTables() {
		for i := range variables {
			flag(c, &variables[i].Integer)
			flag(c, &variables[i].Lifted)
		}
	}
	for i := range p.Model.Symbols {
		c.integer(&p.Model.Symbols[i].Columns)
	}
}

func (p *Program) variableTables() [][]Variable {
	tables := [][]Variable{p.Model.Variables}
	if p.Article != nil {
		tables = append(tables, p.Article.Variables)
	}
	for i := range p.Parts {
		tables = append(tables, p.Parts[i].Variables)
	}
	return tables
}

func layPlayer(c coder, p *Player) {
	c.text(&p.Name)
	list(c, &p.Variables, coder.integer)
	flag(c, &p.Maximize)
	c.polynomial(&p.Objective)
	list(c, &p.Constraints, coder.integer)
}

func layForAll(c coder, f *ForAll) {
	list(c, &f.Variables, coder.integer)
	list(c, &f.Where, layConstraint)
	list(c, &f.Body, layConstraint)
	layPosition(c, &f.Position)
}

func layConditions(c coder, o *Conditions) {
	c.integer(&o.Follower)
	list(c, &o.Variables, coder.integer)
	list(c, &o.Constraints, coder.integer)
	list(c, &o.Normalised, coder.integer)
	list(c, &o.Stationarity, coder.polynomial)
	c.polynomial(&o.Duality)
}

func layProblem(c coder, p *Problem) {
	list(c, &p.Variables, layVariable)
	list(c, &p.Definitions, coder.polynomial)
	list(c, &p.Shares, layShare)
	layLevel(c, &p.Upper)
	layLevel(c, &p.Lower)
	list(c, &p.Groups, layGroup)
	layExtension(c, &p.Extension)
	layRoutine(c, &p.Relaxed)
	layRoutine(c, &p.Check)
}

func layShare(c coder, s *Share) {
	c.integer(&s.Variable)
	c.polynomial(&s.Value)
}

func layGroup(c coder, g *Group) {
	list(c, &g.Variables, coder.integer)
	list(c, &g.Constraints, coder.integer)
	flag(c, &g.Regular)
	list(c, &g.Multipliers, layMultiplier)
	c.text(&g.Method)
}

func layMultiplier(c coder, m *Multiplier) {
	list(c, &m.W, coder.polynomial)
	c.polynomial(&m.D)
	c.polynomial(&m.Phi)
	c.choice((*uint8)(&m.Sign), uint8(Positive), "sign")
	c.text(&m.Why)
}

func layExtension(c coder, e *Extension) {
	list(c, &e.Kinds, coder.text)
	list(c, &e.Slots, laySlot)
	list(c, &e.Q, coder.polynomial)
	list(c, &e.Guards, coder.polynomial)
	list(c, &e.Unproved, coder.integer)
}

func laySlot(c coder, s *Slot) {
	c.text(&s.Name)
	c.polynomial(&s.Numerator)
	c.polynomial(&s.Denominator)
	c.integer(&s.Root)
	c.rational(&s.Default)
	optional(c, &s.Lo)
	optional(c, &s.Hi)
	c.integer(&s.Group)
}

func layRoutine(c coder, r *Routine) {
	c.integer(&r.Order)
	list(c, &r.Code, layInstruction)
}

func layInstruction(c coder, in *Instruction) {
	c.choice((*uint8)(&in.Op), uint8(OpMinimize), "opcode")
	switch in.Op {
	case OpBasis:
		list(c, &in.Variables, coder.integer)
		c.integer(&in.Degree)
	case OpMoment:
		c.integer(&in.Degree)
	case OpLocalize, OpIdeal:
		c.polynomial(&in.Poly)
		c.integer(&in.Degree)
		c.choice((*uint8)(&in.Origin), uint8(FromComplementarity), "origin")
		c.integer(&in.Index)
	case OpStationary:
		c.integer(&in.Group)
	case OpMinimize:
		c.polynomial(&in.Poly)
	case OpCuts:
	}
}
