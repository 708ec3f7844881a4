package bytecode

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

var (
	roleNames   = [...]string{Leader: "leader", Follower: "follower", Dual: "dual", Local: "local"}
	signNames   = [...]string{Unsigned: "unsigned", Nonnegative: "nonnegative", Positive: "positive"}
	opcodeNames = [...]string{
		OpBasis: "basis", OpMoment: "moment", OpLocalize: "localize", OpIdeal: "ideal",
		OpStationary: "stationary", OpCuts: "cuts", OpMinimize: "minimize",
	}
	originNames = [...]string{
		FromUpper: "h", FromLower: "g", FromStationarity: "stationarity in ",
		FromSign: "sign for g", FromComplementarity: "complementarity for g",
	}
)

// Disassemble writes a listing of p's tables and code, if p passes Verify.
// Upper constraints are h1, h2, …, and lower ones g1, g2, ….
func Disassemble(w io.Writer, p *Program) error {
	if err := p.Verify(); err != nil {
		return err
	}
	l := listing{out: bufio.NewWriter(w), program: p}
	l.model(&p.Model)
	l.conditions(p.Conditions)
	if p.Article != nil {
		l.problem("article", p.Article)
	}
	for i := range p.Parts {
		l.problem(fmt.Sprintf("part %d of %d", i+1, len(p.Parts)), &p.Parts[i])
	}
	return l.out.Flush()
}

type listing struct {
	out     *bufio.Writer
	program *Program
	current *Problem // nil in the model
}

// line writes a mnemonic and its operands. Text from the file cannot send
// control codes to a terminal, and an error waits in the writer for Flush.
func (l *listing) line(depth int, mnemonic string, operands ...string) {
	text := fmt.Sprintf("%*s%-11s %s", 2*depth, "", mnemonic, strings.Join(operands, ""))
	text = strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, text)
	_, _ = l.out.WriteString(strings.TrimRight(text, " ") + "\n")
}

func (l *listing) name(v int) string       { return l.program.Name(l.current, v) }
func (l *listing) poly(p poly.Poly) string { return p.Format(l.name) }

func joined[T any](elements []T, show func(T) string) string {
	texts := make([]string, len(elements))
	for i, e := range elements {
		texts[i] = show(e)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func ordinal(i int) string   { return strconv.Itoa(i + 1) }
func lowerName(j int) string { return "g" + ordinal(j) }

func interval(lo, hi *poly.Rat) string {
	switch {
	case lo != nil && hi != nil:
		return fmt.Sprintf(" in [%v, %v]", *lo, *hi)
	case lo != nil:
		return " >= " + lo.String()
	case hi != nil:
		return " <= " + hi.String()
	}
	return ""
}

func (l *listing) model(m *Model) {
	l.line(0, "model")
	for _, p := range m.Parameters {
		for i, value := range p.Default {
			l.line(1, "parameter", p.elementName(i), " = ", value.String())
		}
	}
	for _, v := range m.Variables {
		l.variable(v, "")
	}
	l.level("upper", "h", m.Upper)
	l.level("lower", "g", m.Lower)
	for _, row := range m.Supplied {
		l.line(1, "supplied", lowerName(row.Constraint), ": ", joined(row.Entries, l.poly))
	}
	for _, p := range m.Followers {
		l.line(1, "player", p.Name, " chooses ", joined(p.Variables, l.name), " under ", joined(p.Constraints, lowerName))
		l.level("objective", "", Level{Maximize: p.Maximize, Objective: p.Objective})
	}
	for _, f := range m.ForAll {
		l.line(1, "for all", joined(f.Variables, l.name))
		l.constraints("where", f.Where)
		l.constraints("must", f.Body)
	}
}

func (l *listing) conditions(all []Conditions) {
	if len(all) > 0 {
		l.line(0, "")
		l.line(0, "conditions")
	}
	for i, c := range all {
		l.line(1, "group "+ordinal(i), joined(c.Variables, l.name), " under ", joined(c.Constraints, lowerName))
		if len(c.Normalised) > 0 {
			l.line(2, "normalised", joined(c.Normalised, lowerName))
		}
		for k, row := range c.Stationarity {
			l.line(2, "stationary", l.poly(row), " == 0  # in ", l.name(c.Variables[k]))
		}
		if !c.Duality.IsZero() {
			l.line(2, "duality", l.poly(c.Duality), " == 0")
		}
	}
}

func (l *listing) variable(v Variable, definition string) {
	if v.Role == Dual {
		definition += ", prices " + lowerName(v.Prices)
	}
	if v.Integer {
		definition += ", integer"
	}
	if v.Lifted {
		definition += ", lifted"
	}
	l.line(1, roleNames[v.Role], v.Name, interval(v.Lo, v.Hi), definition)
}

func (l *listing) level(title, letter string, level Level) {
	sense := "minimize "
	if level.Maximize {
		sense = "maximize "
	}
	l.line(1, title, sense, l.poly(level.Objective))
	l.constraints(letter, level.Constraints)
}

func (l *listing) constraints(letter string, constraints []Constraint) {
	for i, c := range constraints {
		relation, label := " >= 0", c.Label
		if c.Equality {
			relation = " == 0"
		}
		if c.Element > 0 {
			label += "[" + strconv.Itoa(c.Element) + "]"
		}
		source := strings.TrimSpace(fmt.Sprintf("%s %s", label, strings.TrimPrefix(
			fmt.Sprintf("%s:%d:%d", c.Position.File, c.Position.Line, c.Position.Column), ":")))
		l.line(2, letter+ordinal(i), l.poly(c.Poly), relation, "  # ", source)
	}
}

func (l *listing) problem(title string, p *Problem) {
	l.current = p
	l.line(0, "")
	l.line(0, title)
	modelName := func(v int) string { return l.program.Name(nil, v) }
	for i, v := range p.Variables {
		if definition := p.Definitions[i].Format(modelName); definition != v.Name {
			l.variable(v, ", stands for "+definition)
		} else {
			l.variable(v, "")
		}
	}
	for _, share := range p.Shares {
		if name, value := modelName(share.Variable), l.poly(share.Value); name != value {
			l.line(1, "share", name, " += ", value)
		}
	}
	l.level("upper", "h", p.Upper)
	l.level("lower", "g", p.Lower)
	for i, g := range p.Groups {
		l.group(i, g)
	}
	l.extension(p.Extension)
	l.routine("relaxed", p.Relaxed)
	l.routine("check", p.Check)
}

func (l *listing) group(i int, g Group) {
	regular := ""
	if g.Regular {
		regular = ", regular"
	}
	l.line(1, "group "+ordinal(i), joined(g.Variables, l.name), " under ", joined(g.Constraints, lowerName), regular, "  # ", g.Method)
	for k, m := range g.Multipliers {
		j := ordinal(g.Constraints[k])
		l.line(2, "W"+j, joined(m.W, l.poly))
		l.line(2, "d"+j, l.poly(m.D), "  # ", signNames[m.Sign], ": ", m.Why)
		l.line(2, "phi"+j, l.poly(m.Phi))
	}
}

func (l *listing) extension(e Extension) {
	l.line(1, "extension", strings.Join(e.Kinds, "; "))
	for _, s := range e.Slots {
		value := l.poly(s.Numerator)
		if denominator := l.poly(s.Denominator); denominator != "1" {
			value = fmt.Sprintf("(%s)/(%s) or %v", value, denominator, s.Default)
		}
		if s.Root > 1 {
			value = fmt.Sprintf("root %d of %s", s.Root, value)
		}
		l.line(2, "slot", s.Name, interval(s.Lo, s.Hi), " := ", value)
	}
	l.line(2, "q", joined(e.Q, l.poly))
	for _, guard := range e.Guards {
		l.line(2, "guard", l.poly(guard), " >= 0")
	}
	if len(e.Unproved) > 0 {
		l.line(2, "unproved", joined(e.Unproved, lowerName))
	}
}

func (l *listing) routine(title string, r Routine) {
	l.line(1, title, "order ", strconv.Itoa(r.Order))
	for _, in := range r.Code {
		l.line(2, opcodeNames[in.Op], l.operands(in))
	}
}

func (l *listing) operands(in Instruction) string {
	degree := "degree " + strconv.Itoa(in.Degree)
	switch in.Op {
	case OpBasis:
		return degree + ": " + joined(in.Variables, l.name)
	case OpMoment:
		return degree
	case OpLocalize, OpIdeal:
		index := ordinal(in.Index)
		if in.Origin == FromStationarity {
			index = l.name(in.Index)
		}
		return degree + ": " + l.poly(in.Poly) + "  # " + originNames[in.Origin] + index
	case OpStationary:
		return "group " + ordinal(in.Group)
	case OpMinimize:
		return l.poly(in.Poly)
	case OpCuts:
	}
	return ""
}
