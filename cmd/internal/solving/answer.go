package solving

import (
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Significant digits in text. JSON keeps them all.
const (
	ValueDigits = 8
	BriefDigits = 6 // in tables of loops and pieces
	gapDigits   = 2
)

// usualLoops is how many of the last loops a result shows without -v.
const usualLoops = 20

// Answer sets out the status, the objective, the point and the multipliers.
func Answer(r *runtime.Result) typeset.Document {
	var facts Facts
	facts.Words("status", string(r.Status))
	facts.Words("reason", r.Reason)
	facts.Number("objective", r.Objective, ValueDigits)
	facts.Number("bound", r.Bound, ValueDigits)
	if r.Status == runtime.Feasible {
		facts.Number("gap", math.Abs(r.Objective-r.Bound), gapDigits)
	}
	facts.Number("lower objective", r.LowerObjective, ValueDigits)
	facts.Number("lower gap", r.LowerGap, gapDigits)
	for _, caveat := range r.Caveats {
		facts.Words("caveat", caveat)
	}
	facts.Time(r.Elapsed.Seconds())

	duals := slices.Clone(r.Multipliers)
	for i := range duals {
		duals[i].Name = "dual(" + duals[i].Name + ")"
	}
	document := typeset.Document{facts.Table, Assignments(r.Variables), Assignments(duals)}
	for _, point := range r.Alternatives {
		document = append(document, typeset.Say(typeset.Words("Also optimal:")), Assignments(point))
	}
	return document
}

// Facts is a table of titled values that leaves out those that are not known.
type Facts struct{ Table typeset.Table }

// Words adds a row, unless the text is empty.
func (f *Facts) Words(title, text string) {
	if text != "" {
		f.Table.Rows = append(f.Table.Rows, typeset.Cells(title, text))
	}
}

// Number adds a row, unless the value is NaN.
func (f *Facts) Number(title string, value float64, digits int) {
	if !math.IsNaN(value) {
		f.Table.Rows = append(f.Table.Rows, []typeset.Line{typeset.Words(title), typeset.Float(value, digits)})
	}
}

// Time adds the row for how long a run took.
func (f *Facts) Time(seconds float64) { f.Words("time", fmt.Sprintf("%.3f s", seconds)) }

// Assignments sets each value as an equation.
func Assignments(values []runtime.Value) typeset.Equations {
	var equations typeset.Equations
	for _, v := range values {
		equations = append(equations, typeset.Define(typeset.Name(v.Name), Numbers(v.Elements, v.Vector, ValueDigits)))
	}
	return equations
}

// Label is a constraint's label, with its place if the label stands for several.
func Label(c bytecode.Constraint) string {
	if c.Label != "" && c.Element > 0 {
		return fmt.Sprintf("%s[%d]", c.Label, c.Element)
	}
	return c.Label
}

// Numbers sets a vector in brackets, or a scalar.
func Numbers(elements []float64, vector bool, digits int) typeset.Line {
	items := make([]typeset.Line, len(elements))
	for i, e := range elements {
		items[i] = typeset.Float(e, digits)
	}
	if vector {
		return typeset.Tuple(items...)
	}
	return typeset.Cat(items...)
}

// loops has a row for each of the last loops.
func loops(r *runtime.Result, most int) typeset.Document {
	table := typeset.Table{Header: typeset.Cells("part", "loop", "bound", "lower gap", "order", "extension")}
	counts := map[int]int{}
	for _, loop := range r.Loops {
		table.Rows = append(table.Rows, []typeset.Line{
			typeset.Int(loop.Part + 1), typeset.Int(counts[loop.Part]), typeset.Float(loop.Bound, BriefDigits),
			typeset.Float(loop.LowerGap, gapDigits), order(loop.Order), typeset.Words(loop.ExtensionKind),
		})
		counts[loop.Part]++
	}
	if !slices.ContainsFunc(r.Loops, func(l runtime.Loop) bool { return l.Part > 0 }) {
		table = withoutFirstColumn(table)
	}
	hidden := len(table.Rows) - most
	if hidden <= 0 {
		return typeset.Document{table}
	}
	table.Rows = table.Rows[hidden:]
	return typeset.Document{table, typeset.Say(typeset.Words(fmt.Sprintf("These are the last of %d loops; -v lists all.", len(r.Loops))))}
}

// Pieces lists the regions of the search, and what became of each. A decision is set by the given function.
func Pieces(r *runtime.Result, decision func(string) typeset.Line) typeset.Table {
	table := typeset.Table{Header: typeset.Cells("part", "piece", "from", "decision", "bound", "order", "outcome")}
	for _, piece := range r.Pieces {
		var parent typeset.Line
		if piece.Parent >= 0 {
			parent = typeset.Int(piece.Parent)
		}
		table.Rows = append(table.Rows, []typeset.Line{
			typeset.Int(piece.Part + 1), typeset.Int(piece.ID), parent, decision(piece.Decision),
			typeset.Float(piece.Bound, BriefDigits), order(piece.Order), typeset.Words(piece.Outcome),
		})
	}
	if !slices.ContainsFunc(r.Pieces, func(p runtime.Piece) bool { return p.Part > 0 }) {
		return withoutFirstColumn(table)
	}
	return table
}

// order is a dash where no relaxation was needed.
func order(k int) typeset.Line {
	if k == 0 {
		return typeset.Float(math.NaN(), 0)
	}
	return typeset.Int(k)
}

func withoutFirstColumn(table typeset.Table) typeset.Table {
	table.Header = table.Header[1:]
	for i, row := range table.Rows {
		table.Rows[i] = row[1:]
	}
	return table
}
