package certificate

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// section numbers the facts and new variables of one proof.
type section struct {
	*line
	origin       statement.Origin
	ids          map[*infer.Fact]int
	fresh        map[int]int
	nextVariable int
}

// writeSteps writes the steps behind the facts, and the line that ends a proof.
func writeSteps(out *line, variables int, proofs ...Proof) {
	s := &section{line: out, ids: map[*infer.Fact]int{}, nextVariable: variables + 1}
	ends := make([]*infer.Fact, len(proofs))
	for i, proof := range proofs {
		s.origin, s.fresh, ends[i] = proof.Origin, map[int]int{}, proof.Fact
		s.derive(proof.Fact)
	}
	s.begin("end")
	s.cite(ends).end()
}

func (s *section) variable(v int) int {
	if v < len(s.origin.Variables) {
		return s.origin.Variables[v]
	}
	return s.fresh[v]
}

func (s *section) cite(facts []*infer.Fact) *line {
	return list(s.line, facts, func(f *infer.Fact) { s.integer(s.ids[f]) })
}

func (s *section) derive(f *infer.Fact) {
	if _, written := s.ids[f]; written {
		return
	}
	step := f.Step()
	for premise := range step.Premises {
		s.derive(premise)
	}
	s.introduce(step)
	for _, v := range step.Fresh {
		s.fresh[v], s.nextVariable = s.nextVariable, s.nextVariable+1
	}
	s.begin("id").integer(len(s.ids)).key("rule").raw(`"`).raw(string(step.Rule)).raw(`"`)
	s.arguments(step)
	if len(step.Facts) > 0 {
		s.key("facts")
		s.cite(step.Facts)
	}
	if len(step.Ranges) > 0 {
		s.key("ranges")
		s.cite(step.Ranges)
	}
	s.end()
	for _, conclusion := range step.Conclusions {
		s.ids[conclusion] = len(s.ids)
	}
}

// introduce writes the steps that made the variables which a step mentions, as it need not cite them.
func (s *section) introduce(step *infer.Step) {
	own := step.Conclusions[0]
	need := func(m poly.Monomial) {
		for v := range m.Factors() {
			if _, known := s.fresh[v]; v >= len(s.origin.Variables) && !known && !slices.Contains(step.Fresh, v) {
				s.derive(own.Theory().Introduction(v))
			}
		}
	}
	polys := slices.Clone(step.Polys)
	for _, f := range step.Conclusions {
		polys = append(polys, f.Poly())
	}
	for _, t := range step.Terms {
		if polys = append(polys, t.Times, t.Square); t.Gram != nil {
			for _, m := range t.Gram.Basis {
				need(m)
			}
		}
	}
	for _, p := range polys {
		for _, t := range p.Terms() {
			need(t.Monomial)
		}
	}
}

func (s *section) arguments(step *infer.Step) {
	own := step.Conclusions[0]
	switch step.Rule {
	case infer.RuleConstraint:
		s.key("index").integer(s.origin.Constraints[step.Index])
	case infer.RuleAssume:
		s.key("poly").poly(own.Poly(), s.variable)
	case infer.RuleDefine, infer.RuleSplit:
		s.key("poly").poly(step.Polys[0], s.variable)
	case infer.RuleSubstitute:
		if s.key("variables").integers(step.Variables, s.variable); len(step.Polys) > 0 {
			s.key("poly").poly(step.Polys[0], s.variable)
		}
	case infer.RuleCombine:
		s.key("poly").poly(own.Poly(), s.variable).key("is").raw(`"`).raw(own.Relation().String()).raw(`"`)
		s.terms(step)
	case infer.RuleImplicit:
		roots := slices.Collect(slices.Chunk(step.Conclusions, 3))
		list(s.key("equations"), roots, func(root []*infer.Fact) { s.poly(root[0].Poly(), s.variable) })
		list(s.key("radii"), roots, func(root []*infer.Fact) { s.number(root[1].Poly().Constant()) })
	case infer.RuleStationary:
		s.key("follower").integer(step.Index).key("variables").integers(step.Variables, s.variable)
		s.key("normalised").integers(step.Indices, func(j int) int { return s.origin.Constraints[j] })
		list(s.key("weights"), step.Polys, func(weight poly.Poly) { s.number(weight.Constant()) })
	case infer.RuleExchange, infer.RuleCurvature:
		s.key("follower").integer(step.Index)
		s.reply(step)
	case infer.RuleInstance:
		s.key("forall").integer(s.origin.ForAlls[step.Index])
		s.reply(step)
	case infer.RuleJoin, infer.RuleEquate, infer.RuleRound, infer.RuleAttained:
	}
	axes := slices.DeleteFunc(slices.Clone(step.Axes), func(a infer.Axis) bool {
		_, introduced := s.fresh[a.Variable]
		return a.Variable >= len(s.origin.Variables) && !introduced
	})
	if len(axes) > 0 {
		list(s.key("frame"), axes, func(a infer.Axis) {
			s.raw("[").integer(s.variable(a.Variable)).raw(",").float(a.Centre).raw(",").float(a.Radius).raw("]")
		})
	}
}

func (s *section) reply(step *infer.Step) {
	s.key("variables").integers(step.Variables, s.variable)
	list(s.key("values"), step.Polys, func(p poly.Poly) { s.poly(p, s.variable) })
}

func (s *section) terms(step *infer.Step) {
	if len(step.Rows) > 0 {
		list(s.key("rows"), step.Rows, func(row infer.Weighted) { s.raw("[").integer(s.ids[row.Fact]).raw(",").float(row.Weight).raw("]") })
	}
	if len(step.Terms) == 0 {
		return
	}
	list(s.key("terms"), step.Terms, func(t infer.Term) {
		if s.begin("weight").number(t.Weight); len(t.Facts) > 0 {
			s.key("facts")
			s.cite(t.Facts)
		}
		if !t.Times.IsZero() {
			s.key("times").poly(t.Times, s.variable)
		}
		if !t.Square.IsZero() {
			s.key("square").poly(t.Square, s.variable)
		}
		if t.Gram != nil {
			list(s.key("basis"), t.Gram.Basis, func(m poly.Monomial) { s.raw("[").factors(m, s.variable).raw("]") })
			list(s.key("gram"), t.Gram.Rows, func(row []int64) { list(s.line, row, func(n int64) { s.whole(n) }) })
		}
		s.raw("}")
	})
}
