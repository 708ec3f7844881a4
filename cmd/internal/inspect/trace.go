package inspect

import (
	"maps"
	"math"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Trace is a run: its result, with its loops and pieces.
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

	number  int // within its part, from 0
	refuted bool
}

// Trace returns the view of a run of the subject. Unless it is to be whole, it has the first and last loops of the first parts.
func (s *Subject) Trace(result *runtime.Result) Trace {
	shown := *result
	hidden := func(part int) bool { return s.selection.Part > 0 && part != s.selection.Part-1 }
	shown.Loops = slices.DeleteFunc(slices.Clone(result.Loops), func(l runtime.Loop) bool { return hidden(l.Part) })
	shown.Pieces = slices.DeleteFunc(slices.Clone(result.Pieces), func(p runtime.Piece) bool { return hidden(p.Part) })
	counts := map[int]int{}
	for _, l := range shown.Loops {
		counts[l.Part]++
	}
	parts := first(slices.Sorted(maps.Keys(counts)), maxParts, s.selection.Whole)
	view, numbers := Trace{solving.NewRecord(&shown, s.selection.Whole), []Loop{}, &shown, s}, map[int]int{}
	for _, l := range shown.Loops {
		k := numbers[l.Part]
		if numbers[l.Part]++; s.selection.Whole || slices.Contains(parts, l.Part) && (k < maxLoops/2 || k >= counts[l.Part]-maxLoops/2) {
			view.Loops = append(view.Loops, s.loop(l, k))
		}
	}
	return view
}

func (s *Subject) loop(l runtime.Loop, number int) Loop {
	p, unknown := s.part(l.Part), s.UnknownPoint()
	view := Loop{
		LoopRecord: solving.NewLoopRecord(l), Kind: l.ExtensionKind, number: number, refuted: len(l.Rival) > 0 || !l.Cut.IsZero(),
		Point: s.named(s.Candidate(l, unknown), bytecode.Leader, bytecode.Follower),
	}
	followers := withRole(p.Variables, bytecode.Follower)
	if len(l.Rival) == 0 || len(l.Rival) != len(followers) || len(l.Point) != len(p.Variables) {
		return view
	}
	parameters := s.parameterImages()
	rival, images := l, maps.Clone(parameters)
	rival.Point = slices.Clone(l.Point)
	for i, v := range followers {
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
		definitions[v] = definition.Substitute(parameters)
	}
	inModel := func(q poly.Poly) Polynomial { return s.scope(nil).ofRun().computed(q.Substitute(definitions)) }
	for _, share := range s.wholeShares(l.Part) {
		if v := s.Program.Model.Variables[share.Variable]; v.Role == bytecode.Follower && !v.Lifted {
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

// wholeShares returns, in the model's order, the shares of the variables that a part alone decides.
func (s *Subject) wholeShares(part int) []bytecode.Share {
	shares := slices.DeleteFunc(slices.Clone(s.problem(part).Shares), func(share bytecode.Share) bool { return s.owners[share.Variable] > 1 })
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
	if len(l.Point) != len(s.problem(l.Part).Variables) {
		return point
	}
	for _, share := range s.wholeShares(l.Part) {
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
			values = append(values, runtime.Value{Name: symbol.Name, Vector: symbol.Vector, Elements: elements, Columns: symbol.Columns})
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
