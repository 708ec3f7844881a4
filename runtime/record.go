package runtime

import (
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// recorder tells the search's loops and pieces in terms of the program's parts.
type recorder struct {
	*atlas
	result *Result
	finals []tree.Result
	// best has each search's best point, in the variables of Whole, and NaN where there is none.
	best []float64
	// room is how many more coordinates the loops may hold. Thousands of searches in one problem would square its size.
	room int
}

// record gives a result its loops and pieces. finals has what stands of each of the run's Parts.
func (r *run) record(result *Result, finals []tree.Result) {
	const mostCoordinates = 1 << 22
	if len(r.passes) == 0 {
		return
	}
	w := &recorder{r.atlas(), result, finals, slices.Repeat([]float64{math.NaN()}, len(r.Whole.Variables)), mostCoordinates}
	for part, final := range finals {
		if final.Best != nil {
			w.place(w.best, part, final.Best.Point)
		}
	}
	for index := range w.problems {
		w.loops(index, w.pieces(index))
	}
}

func (w *recorder) place(whole []float64, part int, point statement.Point) {
	for i, v := range w.Parts[part].Origin.Variables {
		whole[v] = point[i].Float()
	}
}

func (w *recorder) bound(p problem) (sum float64) {
	for _, part := range p.searched {
		sum += w.finals[part].Bound
	}
	return sum
}

// pieces numbers a problem's pieces through its searches, in the order of run.replay, and returns the highest order.
func (w *recorder) pieces(index int) (order int) {
	p, start := w.problems[index], len(w.result.Pieces)
	add := func(piece tree.Piece) {
		order = max(order, piece.Order)
		w.result.Pieces = append(w.result.Pieces, Piece{
			Part: index, ID: len(w.result.Pieces) - start, Parent: piece.Parent, Decision: piece.Decision, Outcome: piece.Outcome, Order: piece.Order,
			Bound: inSense(w.sense(), piece.Bound), Relaxed: inSense(w.sense(), piece.Relaxed),
		})
	}
	if len(p.searched) != 1 {
		add(tree.Piece{Parent: -1, Decision: "root", Outcome: p.rootOutcome(), Bound: w.bound(p), Relaxed: math.NaN()})
	}
	for pass, results := range w.passes {
		for _, part := range p.searched {
			base := len(w.result.Pieces) - start
			for _, piece := range results[part].Pieces {
				if piece.Parent >= 0 {
					piece.Parent += base
				} else if base > 0 {
					piece.Parent, piece.Decision = 0, w.rootDecision(p, part, pass)
				}
				add(piece)
			}
		}
	}
	return order
}

func (w *recorder) rootDecision(p problem, part, pass int) string {
	subject := "all of it"
	if variables := w.Parts[part].Variables; len(p.searched) > 1 {
		subject = "the problem that has " + variables[0].Name
	}
	if pass > 0 {
		return subject + " again, to a finer gap"
	}
	return subject
}

// loops records a problem's refuted candidates, and then the one that was accepted.
func (w *recorder) loops(index, order int) {
	p := w.problems[index]
	definitions := make([]poly.Poly, len(p.Variables))
	for v := range definitions {
		definitions[v] = w.definition(p, v)
	}
	for _, results := range w.passes {
		for _, part := range p.searched {
			for _, loop := range results[part].Loops {
				w.result.Loops = append(w.result.Loops, w.refuted(index, definitions, part, loop))
			}
		}
	}
	gains := make([]float64, len(w.Whole.Followers)+1)
	for _, part := range p.searched {
		final := w.finals[part]
		if final.Best == nil || final.Ending == tree.Unbounded {
			return
		}
		for k, gain := range final.Best.Gains {
			gains[k] += gain
		}
	}
	if len(p.searched) > 0 {
		w.result.Loops = append(w.result.Loops, Loop{
			Part: index, Bound: inSense(w.sense(), w.bound(p)), LowerGap: slices.Max(gains), Order: order, Point: valuesAt(definitions, w.best),
		})
	}
}

// refuted describes a loop of one search. The problem's other searches stand at their best points and last bounds.
func (w *recorder) refuted(index int, definitions []poly.Poly, part int, loop tree.Loop) Loop {
	p := w.problems[index]
	for _, other := range p.searched {
		if other != part {
			loop.Bound += w.finals[other].Bound
		}
	}
	recorded := Loop{Part: index, Bound: inSense(w.sense(), loop.Bound), LowerGap: loop.Gain, Order: loop.Order, ExtensionKind: loop.Kind}
	cut, hasCut := w.inProblem(p, w.inWhole(part, loop.Cut))
	if recorded.Cut = cut; w.room < len(definitions) {
		return recorded
	}
	w.room -= len(definitions)
	if final := w.finals[part]; final.Best != nil {
		defer w.place(w.best, part, final.Best.Point)
	} else {
		defer w.forget(part)
	}
	w.place(w.best, part, loop.Point)
	if recorded.Point = valuesAt(definitions, w.best); loop.Follower < 0 {
		return recorded
	}
	var replies []poly.Poly
	for v, variable := range p.Variables {
		if variable.Role == bytecode.Follower {
			replies = append(replies, definitions[v])
		}
	}
	w.place(w.best, part, loop.Rival)
	if recorded.Rival = valuesAt(replies, w.best); hasCut {
		recorded.Extension = w.extension(p, replies, part, loop)
	}
	return recorded
}

func (w *recorder) forget(part int) {
	for _, v := range w.Parts[part].Origin.Variables {
		w.best[v] = math.NaN()
	}
}

// extension returns q for each of a problem's follower variables, or nil if that needs another problem's variables.
func (w *recorder) extension(p problem, replies []poly.Poly, part int, loop tree.Loop) []poly.Poly {
	moved := map[int]poly.Poly{}
	for v, image := range loop.Extension {
		moved[w.Parts[part].Origin.Variables[v]] = w.inWhole(part, image)
	}
	extension := make([]poly.Poly, len(replies))
	for i, reply := range replies {
		var fits bool
		if extension[i], fits = w.inProblem(p, reply.Substitute(moved)); !fits {
			return nil
		}
	}
	return extension
}

func valuesAt(polynomials []poly.Poly, point []float64) []float64 {
	values := make([]float64, len(polynomials))
	for i, p := range polynomials {
		for _, t := range p.Terms() {
			term := t.Coefficient.Float()
			for v, power := range t.Monomial.Factors() {
				term *= math.Pow(point[v], float64(power))
			}
			values[i] += term
		}
	}
	return values
}
