package written

import (
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/lang"
)

var enclosing = map[string]typeset.Brackets{"abs": typeset.Bars, "norm": typeset.Norm, "floor": typeset.Floor, "ceil": typeset.Ceiling}

// call gives the built-in and library functions their usual signs, unless the model has taken the name.
func (s *setter) call(c *lang.Call) term {
	title := c.Name.Text
	if s.Declares[title] {
		s.use(title)
		return term{typeset.Call(title, each(c.Arguments, s.line)...), atomic}
	}
	switch title = strings.ToLower(title); {
	case len(c.Arguments) == 1:
		return s.unary(title, c.Arguments[0])
	case title == "dot" && len(c.Arguments) == 2:
		return multiplied(s.transposed(c.Arguments[0]), s.set(c.Arguments[1]))
	case title == "quad" && len(c.Arguments) == 2:
		v := s.set(c.Arguments[0])
		return multiplied(term{v.within(scripted).Transposed(), scripted}, s.set(c.Arguments[1]), v)
	}
	return term{typeset.Call(title, each(c.Arguments, s.line)...), atomic}
}

func (s *setter) transposed(e lang.Expr) term { return term{s.base(e).Transposed(), scripted} }

func (s *setter) unary(title string, argument lang.Expr) term {
	if brackets, ok := enclosing[title]; ok {
		return term{brackets.Around(s.line(argument)), atomic}
	}
	switch title {
	case "sum":
		return s.series(argument, typeset.Limits.Sum)
	case "prod":
		return s.series(argument, typeset.Limits.Product)
	case "sqrt":
		return term{typeset.Root(s.line(argument)), scripted}
	case "sumsq":
		return term{typeset.Norm.Around(s.line(argument)).Raised("2"), scripted}
	case "transpose":
		return s.transposed(argument)
	case "table", "matrix":
		s.Decimals = true
	case "dual":
		if label, ok := argument.(*lang.Name); ok {
			return term{s.multiplier(label.Text), atomic}
		}
	}
	if loop, ok := argument.(*lang.Each); ok {
		return term{typeset.Call(title, s.builder(loop)), atomic}
	}
	return term{typeset.Call(title, s.line(argument)), atomic}
}

// series sets a sum or a product, with a sign for each loop. That of a whole vector gets an index of its own.
func (s *setter) series(e lang.Expr, sign func(typeset.Limits) typeset.Line) term {
	loops, ok := e.(*lang.Each)
	if !ok {
		index := s.freshIndex()
		return term{typeset.Cat(sign(typeset.Limits{From: index}), s.set(e).within(atomic).Indexed(index)), open}
	}
	defer s.closeLoopsTo(len(s.indices))
	var line typeset.Line
	for _, loop := range loops.Loops {
		line = append(line, sign(s.openLoop(loop))...)
	}
	return term{typeset.Cat(line, s.set(loops.Body).within(open)), open}
}

var spareIndices = []string{"i", "j", "k", "l", "m", "r", "s"}

func (s *setter) takenIndices() []string {
	return slices.DeleteFunc(slices.Clone(spareIndices), func(name string) bool { return !s.Declares[name] && !slices.Contains(s.indices, name) })
}

func (s *setter) freshIndex() typeset.Line {
	taken := s.takenIndices()
	for _, name := range spareIndices {
		if !slices.Contains(taken, name) {
			return typeset.Name(name)
		}
	}
	return typeset.Symbol("i′", "")
}

// openLoop brings a loop's names into scope. To is nil unless it runs over a range.
func (s *setter) openLoop(loop lang.Loop) (limits typeset.Limits) {
	names := []string{loop.Name.Text}
	if loop.Row != nil {
		names = texts(loop.Row.Names)
	}
	index := typeset.Vector(each(names, typeset.Name))
	if span, ok := loop.Over.(*lang.Range); ok {
		limits.From, limits.To = typeset.Cat(index, typeset.Equals, s.side(span.From)), s.side(span.To)
	} else {
		limits.From = typeset.Cat(index, typeset.In, s.side(loop.Over))
	}
	if s.indices = append(s.indices, names...); loop.If != nil {
		limits.If = s.line(loop.If)
	}
	return limits
}

func (s *setter) closeLoopsTo(open int) { s.indices = s.indices[:open] }

// openLoops sets "i = 1, …, n and j ∈ V with i ≠ j".
func (s *setter) openLoops(loops []lang.Loop) typeset.Line {
	return typeset.Join(each(loops, func(loop lang.Loop) typeset.Line {
		limits := s.openLoop(loop)
		line := limits.From
		if limits.To != nil {
			line = typeset.Join([]typeset.Line{line, typeset.Dots, limits.To}, typeset.Comma)
		}
		if limits.If != nil {
			line = typeset.Cat(line, typeset.Words(" with "), limits.If)
		}
		return line
	}), typeset.Words(" and "))
}

// builder is "body : loops".
func (s *setter) builder(e *lang.Each) typeset.Line {
	defer s.closeLoopsTo(len(s.indices))
	loops := s.openLoops(e.Loops)
	return typeset.Cat(s.line(e.Body), typeset.Relation(":"), loops)
}
