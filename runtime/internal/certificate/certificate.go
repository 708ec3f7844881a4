// Package certificate writes what a run proved, in the format of docs/certificates.md.
//
// It writes only the steps that the claim rests on, each after its premises, and
// numbers facts and new variables as it meets them. So the file depends on the
// proof alone, and not on the order in which threads found it. Nothing here is
// trusted: package proof checks the file.
package certificate

import (
	"bufio"
	"io"
	"maps"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// Version is that of the format.
const Version = 1

// Claim is a run's result with its proofs.
type Claim struct {
	Status string
	Bound  *poly.Rat // in the model's own sense; nil if there is none
	Gap    float64

	Model      *bytecode.Model
	Parameters []poly.Rat
	Change     statement.Change
	// Variables counts those of the model's statement.
	Variables int
	// Bounds has one contradiction, or a bound on the objective of every part, or nothing.
	Bounds []Proof
	// Curve is the point, as constants, unless the model is unbounded. It is in the changed variables, and may be nil.
	Curve statement.Curve
	// Denominator is that of the curve, if it has one.
	Denominator poly.Poly
	// Nested shows that the curve is feasible.
	Nested []Nested
}

// Proof is a fact of a statement with this origin in the whole one.
type Proof struct {
	Fact   *infer.Fact
	Origin statement.Origin
}

// Kind says what a nested proof is about.
type Kind string

// The kinds.
const (
	Reply   Kind = "reply"   // what follower Index can gain by the variables of its origin
	ForAll  Kind = "forall"  // Side times constraint Body of ForAll Index
	Admits  Kind = "admits"  // Side times constraint Index, over the replies that are no worse than the curve's
	Compact Kind = "compact" // Radius less the sum of the squares of the follower's variables, over those replies
	Costs   Kind = "costs"   // Margin less what those replies add to the leader's objective
)

// Nested is a bound on the objective of a nested statement.
type Nested struct {
	Proof
	Kind              Kind
	Index, Body, Side int
	// These are polynomials in the curve's parameter. Scales is set for a problem that is seen from afar.
	Radius, Margin poly.Poly
	Scales         []poly.Poly
}

// In returns the proof with its origin taken on to the whole statement, which has so many variables, from a part of it.
func (n Nested) In(part statement.Origin, variables int) Nested {
	through := func(numbers, table []int) []int {
		numbers = slices.Clone(numbers)
		for i, number := range numbers {
			if number >= len(table) {
				numbers[i] = variables
			} else if number >= 0 {
				numbers[i] = table[number]
			}
		}
		return numbers
	}
	n.Origin.Variables = through(n.Origin.Variables, part.Variables)
	if n.Kind == ForAll {
		n.Index = part.ForAlls[n.Index]
		return n
	}
	if n.Origin.Constraints = through(n.Origin.Constraints, part.Constraints); n.Kind == Admits {
		n.Index = part.Constraints[n.Index]
	}
	return n
}

// Write streams the certificate to w.
func Write(w io.Writer, c *Claim) error {
	out := &line{Writer: bufio.NewWriterSize(w, 1<<16)}
	out.begin("certificate").integer(Version).key("status").text(c.Status).key("bound")
	if c.Bound == nil {
		out.raw("null")
	} else {
		out.text(c.Bound.String())
	}
	out.key("gap").number(poly.Simplest(c.Gap, 0)).end()
	writeModel(out, c.Model, statement.Binding(c.Parameters))
	if changed := slices.Sorted(maps.Keys(c.Change.Old)); len(changed) > 0 {
		list(out.begin("change"), changed, func(v int) {
			out.raw("[").integer(v).raw(",").poly(c.Change.Old[v], same).raw(",").poly(c.Change.New[v], same).raw("]")
		}).end()
	}
	if len(c.Bounds) > 0 {
		out.begin("proof").text("bound").end()
		writeSteps(out, c.Variables, c.Bounds...)
	}
	if c.Curve != nil {
		writePoint(out, c)
	}
	out.begin("done").raw("true").end()
	return out.Flush()
}

func same(v int) int { return v }

func writePoint(out *line, c *Claim) {
	inParameter := func(p poly.Poly) { out.poly(p, func(v int) int { return c.Variables + v }) }
	if slices.ContainsFunc(c.Curve, func(p poly.Poly) bool { return p.Degree() > 0 }) {
		list(out.begin("curve"), c.Curve, inParameter)
		if !c.Denominator.IsZero() {
			out.key("denominator")
			inParameter(c.Denominator)
		}
		out.end()
	} else {
		list(out.begin("point"), c.Curve, func(p poly.Poly) { out.number(p.Constant()) }).end()
	}
	for _, n := range c.Nested {
		own := slices.DeleteFunc(slices.Clone(n.Origin.Variables), func(v int) bool { return v == c.Variables })
		switch out.begin("proof").text(string(n.Kind)); n.Kind {
		case Reply:
			out.key("follower").integer(n.Index).key("variables").integers(own, same)
		case ForAll:
			out.key("forall").integer(n.Index).key("body").integer(n.Body).key("side").integer(n.Side)
		case Admits:
			out.key("variables").integers(own, same).key("constraint").integer(n.Index).key("side").integer(n.Side)
		case Compact:
			out.key("variables").integers(own, same).key("radius")
			inParameter(n.Radius)
		case Costs:
			out.key("variables").integers(own, same).key("margin")
			inParameter(n.Margin)
		}
		if n.Scales != nil {
			list(out.key("scales"), n.Scales, inParameter)
		}
		out.end()
		writeSteps(out, c.Variables, n.Proof)
	}
}
