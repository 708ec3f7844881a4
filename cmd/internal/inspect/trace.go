package inspect

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Trace is a run: its result, with every loop and piece.
type Trace struct {
	solving.Record
	Loops []Loop `json:"loops"`

	result  *runtime.Result
	subject *Subject
}

// Loop is a round of the exchange, in the model's variables.
type Loop struct {
	solving.LoopRecord
	Point     solving.Values `json:"point"`
	Rival     solving.Values `json:"rival"`     // nil if the reply was not refuted
	Extension []Polynomial   `json:"extension"` // an entry for each element of Rival
	Kind      string         `json:"extension_kind"`
	Cut       *Polynomial    `json:"cut"`
}

// Trace returns the view of a run of the subject.
func (s *Subject) Trace(result *runtime.Result) Trace {
	shown := *result
	hidden := func(part int) bool { return s.selection.Part > 0 && part != s.selection.Part-1 }
	shown.Loops = slices.DeleteFunc(slices.Clone(result.Loops), func(l runtime.Loop) bool { return hidden(l.Part) })
	shown.Pieces = slices.DeleteFunc(slices.Clone(result.Pieces), func(p runtime.Piece) bool { return hidden(p.Part) })
	return Trace{solving.NewRecord(&shown, true), mapped(shown.Loops, s.loop), &shown, s}
}

func (s *Subject) loop(l runtime.Loop) Loop {
	p, unknown := s.all[l.Part], s.UnknownPoint()
	view := Loop{LoopRecord: solving.NewLoopRecord(l), Point: s.named(s.Candidate(l, unknown), bytecode.Leader, bytecode.Follower), Kind: l.ExtensionKind}
	if len(l.Rival) == 0 {
		return view
	}
	rival, images := l, s.parameterImages()
	rival.Point = slices.Clone(l.Point)
	for i, v := range withRole(p.Variables, bytecode.Follower) {
		rival.Point[v] = l.Rival[i]
		if i < len(l.Extension) {
			images[v] = l.Extension[i]
		}
	}
	view.Rival = s.named(s.Candidate(rival, unknown), bytecode.Follower)
	if len(l.Extension) == 0 {
		return view
	}
	definitions := map[int]poly.Poly{}
	for v, definition := range p.Definitions {
		definitions[v] = definition.Substitute(s.parameterImages())
	}
	inModel := func(q poly.Poly) Polynomial { return newScope(s.Program, nil).computed(q.Substitute(definitions)) }
	for _, share := range s.wholeShares(p) {
		if s.Program.Model.Variables[share.Variable].Role == bytecode.Follower {
			view.Extension = append(view.Extension, inModel(share.Value.Substitute(images)))
		}
	}
	view.Cut = new(inModel(l.Cut))
	return view
}

func (s *Subject) parameterImages() map[int]poly.Poly {
	images := make(map[int]poly.Poly, len(s.parameters))
	for i, value := range s.parameters {
		images[bytecode.FirstParameter+i] = poly.Const(value)
	}
	return images
}

// wholeShares returns, in the model's order, the shares of the variables that p alone decides.
func (s *Subject) wholeShares(p part) []bytecode.Share {
	owners := s.owners()
	shares := slices.DeleteFunc(slices.Clone(p.Shares), func(share bytecode.Share) bool { return owners[share.Variable] > 1 })
	slices.SortFunc(shares, func(a, b bytecode.Share) int { return a.Variable - b.Variable })
	return shares
}

// UnknownPoint has NaN for each of the model's variables.
func (s *Subject) UnknownPoint() []float64 {
	return slices.Repeat([]float64{math.NaN()}, len(s.Program.Model.Variables))
}

// Candidate returns a loop's point in the model's variables, with rest's values for those that its part does not decide.
func (s *Subject) Candidate(l runtime.Loop, rest []float64) []float64 {
	point := slices.Clone(rest)
	if len(l.Point) == 0 {
		return point
	}
	for _, share := range s.wholeShares(s.all[l.Part]) {
		point[share.Variable] = s.Evaluate(share.Value, l.Point)
	}
	return point
}

// Evaluate returns a polynomial's value at a point, under the subject's parameters.
func (s *Subject) Evaluate(p poly.Poly, point []float64) float64 {
	sum := 0.0
	for _, t := range p.Terms() {
		term := t.Coefficient.Float()
		for v, e := range t.Monomial.Factors() {
			if v >= bytecode.FirstParameter {
				term *= math.Pow(s.parameters[v-bytecode.FirstParameter].Float(), float64(e))
			} else {
				term *= math.Pow(point[v], float64(e))
			}
		}
		sum += term
	}
	return sum
}

// named groups the known values of a point by symbol. A vector that is known in part goes by its elements.
func (s *Subject) named(point []float64, roles ...bytecode.Role) solving.Values {
	var values solving.Values
	model := &s.Program.Model
	for _, symbol := range model.Symbols {
		elements := point[symbol.First : symbol.First+symbol.Len]
		if len(elements) == 0 || !slices.Contains(roles, model.Variables[symbol.First].Role) {
			continue
		}
		if !slices.ContainsFunc(elements, math.IsNaN) {
			values = append(values, runtime.Value{Name: symbol.Name, Vector: symbol.Vector, Elements: elements})
			continue
		}
		for i, e := range elements {
			if !math.IsNaN(e) {
				values = append(values, runtime.Value{Name: model.Variables[symbol.First+i].Name, Elements: []float64{e}})
			}
		}
	}
	return values
}

// Document sets the loops, the pieces and the answer.
func (t Trace) Document() typeset.Document {
	return slices.Concat(t.Work(), typeset.Document{typeset.Heading{Title: "The answer"}}, solving.Answer(t.result))
}

// Work sets the loops in the manner of the article's tables, and the pieces.
func (t Trace) Work() typeset.Document {
	names := newScope(t.subject.Program, nil)
	document := typeset.Document{typeset.Heading{Title: "The loops"}, sentence("No candidate needed a lower check.")}
	bilevel := len(t.subject.Variables(bytecode.Follower)) > 0
	if len(t.Loops) > 0 && !bilevel {
		document[1] = sentence("There is no follower, so a candidate needs no lower check.")
	} else if len(t.Loops) > 0 {
		k := func(letter string) typeset.Line { return typeset.Symbol(names.letter(letter), "k") }
		document[1] = sentence("Loop {} takes a candidate from {}, with the bound {}. The lower check {} finds the change {} that the follower's best reply {} "+
			"makes to its cost. If that is a gain, the extension {} of {} cuts the candidate off.", typeset.Symbol("k", ""),
			typeset.Tuple(typeset.Symbol("P", "k")), k("F"), typeset.Tuple(typeset.Symbol("Q", "k")), k("v"), names.symbol("z"), names.symbol("q"), names.symbol("z"))
	}
	for _, p := range t.subject.parts {
		var table typeset.Table
		for k, loop := range slices.DeleteFunc(slices.Clone(t.Loops), func(l Loop) bool { return l.Part != p.index+1 }) {
			if k > 0 {
				table.Rows = append(table.Rows, nil)
			}
			if table.Rows = append(table.Rows, loop.candidate(names, k)...); bilevel {
				table.Rows = append(table.Rows, loop.check(names, k)...)
			}
		}
		if len(t.subject.all) > 1 && len(table.Rows) > 0 {
			document = append(document, t.subject.heading(p))
		}
		document = append(document, table)
	}
	if len(t.result.Pieces) > 0 {
		document = append(document, typeset.Heading{Title: "The pieces"}, solving.Pieces(t.result, names.remark))
	}
	return document
}

// ofLoop is "F_k = value".
func (s scope) ofLoop(letter string, k int, value solving.Number) typeset.Line {
	return typeset.Cat(typeset.Symbol(s.letter(letter), strconv.Itoa(k)), typeset.Equals, typeset.Float(float64(value), solving.BriefDigits))
}

// candidate returns the table's rows for (P_k).
func (l Loop) candidate(names scope, k int) [][]typeset.Line {
	bound := names.ofLoop("F", k, l.Bound)
	if l.Order > 0 {
		bound = bound.Noted(typeset.Words(fmt.Sprint("order ", l.Order)))
	}
	rows := [][]typeset.Line{{problemName("P", k), bound}}
	for _, v := range l.Point {
		rows = append(rows, []typeset.Line{nil, typeset.Cat(typeset.Name(v.Name), typeset.Equals, solving.Numbers(v.Elements, v.Vector, solving.BriefDigits))})
	}
	return rows
}

// check returns the table's rows for (Q_k).
func (l Loop) check(names scope, k int) [][]typeset.Line {
	check := names.ofLoop("v", k, -l.LowerGap)
	if l.Rival == nil {
		return [][]typeset.Line{{problemName("Q", k), check.Noted(typeset.Words("no better reply"))}}
	}
	var z []float64
	for _, v := range l.Rival {
		z = append(z, v.Elements...)
	}
	rows := [][]typeset.Line{
		{problemName("Q", k), check},
		{nil, typeset.Cat(names.symbol("z"), typeset.Equals, solving.Numbers(z, len(z) > 1, solving.BriefDigits))},
	}
	if len(l.Extension) > 0 {
		rows = append(rows, []typeset.Line{nil, typeset.Cat(names.symbol("q"), typeset.Equals, vector(lines(l.Extension))).Noted(typeset.Words(l.Kind))})
	}
	return rows
}
