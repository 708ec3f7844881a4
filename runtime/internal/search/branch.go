package search

import (
	"fmt"
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/scaled"
	"github.com/blv-lang/blv/runtime/internal/statement"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

type cellOfNode = tree.Cell[*node]

// open asks for a visit to a cell, with its hypothesis as a row.
func (v *visit) open(cell *cellOfNode, n *node, name string) {
	const longest = 60
	hypothesis := cell.Case().Hypothesis()
	n.Require(piece.Row{Fact: hypothesis, Name: name})
	if len(hypothesis.Poly().Terms()) < longest/4 {
		if text := hypothesis.Poly().Format(v.Name); len(text) <= longest {
			name = text
		}
	}
	cell.Decision = fmt.Sprintf("%s %v 0", name, hypothesis.Relation())
	cell.Open(n, v.estimate)
}

// fresh returns a child whose relaxation starts from the lowest order again.
func (v *visit) fresh() *node {
	n := v.child()
	n.level = moment.Level{}
	return n
}

// fractional returns the integer variable that is furthest from whole at a point, or -1.
func (v *visit) fractional(values []float64) int {
	worst, distance := -1, 1e-6
	for i, variable := range v.theory.Statement().Variables {
		if own := math.Abs(values[i] - math.Round(values[i])); variable.Integer && variable.Owner != statement.Local && own > distance {
			if r := v.Box.Interval(i); r.Lo <= math.Floor(values[i]) && math.Ceil(values[i]) <= r.Hi {
				worst, distance = i, own
			}
		}
	}
	return worst
}

func (v *visit) splitOnInteger(variable int) {
	v.splitAt(variable, math.Floor(v.probes[0][variable]))
	v.cell.Outcome = "split on an integer"
}

// splitOnFactor makes a piece where a factor vanishes, and one where it does not, or one for each of its signs.
func (v *visit) splitOnFactor(factor poly.Poly, bySign bool) {
	v.cell.Outcome = "split on factors"
	var zero *cellOfNode
	vanishes := v.fresh()
	if bySign {
		positive, rest := v.cell.Split(factor)
		negative, last := rest.Split(factor.Neg())
		v.open(positive, v.fresh(), "factor")
		v.open(negative, v.fresh(), "factor")
		zero = last
		vanishes.Require(piece.Row{Fact: v.theory.Equate(zero.Case().Hypothesis(), rest.Case().Hypothesis()), Name: "factor"})
	} else {
		var other *cellOfNode
		other, zero = v.cell.Split(factor.Pow(2))
		n := v.fresh()
		n.Require(piece.Row{Fact: other.Case().Hypothesis(), Name: "factor", Use: scaled.Implied})
		other.Decision = v.describe(factor) + " != 0"
		other.Open(n, v.estimate)
		square := v.theory.Equate(zero.Case().Hypothesis(), v.theory.Sum(derive.Squared(poly.Int(1), factor)))
		vanishes.Require(piece.Row{Fact: derive.Root(square, factor, 2), Name: "factor"})
	}
	zero.Decision = v.describe(factor) + " = 0"
	zero.Open(vanishes, v.estimate)
}

func (v *visit) describe(p poly.Poly) string {
	const mostTerms = 6
	if len(p.Terms()) > mostTerms {
		return "factor"
	}
	return p.Format(v.Name)
}
