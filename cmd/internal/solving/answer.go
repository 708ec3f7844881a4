package solving

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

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
	document := slices.Concat(typeset.Document{facts.Table}, followerTable(r), point(r.Variables), point(duals))
	for _, other := range r.Alternatives {
		document = append(append(document, typeset.Say(typeset.Words("Also optimal:"))), point(other)...)
	}
	return document
}

func followerTable(r *runtime.Result) typeset.Document {
	table := typeset.Table{Header: typeset.Cells("follower", "objective", "gap")}
	for i, f := range followers(r) {
		name := typeset.Words(cmp.Or(f.Name, strconv.Itoa(i+1)))
		table.Rows = append(table.Rows, []typeset.Line{name, typeset.Float(f.Objective, ValueDigits), typeset.Float(f.Gap, gapDigits)})
	}
	if len(table.Rows) == 0 {
		return nil
	}
	return typeset.Document{table}
}

// point sets values in their order, with each matrix as a table.
func point(values []runtime.Value) (document typeset.Document) {
	for {
		i := slices.IndexFunc(values, func(v runtime.Value) bool { return v.Columns > 0 })
		if i < 0 {
			return append(document, Assignments(values))
		}
		rows := slices.Collect(slices.Chunk(items(values[i].Elements, ValueDigits), values[i].Columns))
		document = append(document, Assignments(values[:i]), typeset.Matrix{Name: typeset.Name(values[i].Name), Rows: rows})
		values = values[i+1:]
	}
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
	if vector {
		return typeset.Tuple(items(elements, digits)...)
	}
	return typeset.Cat(items(elements, digits)...)
}

// items rounds to the given digits, but never a whole number.
func items(elements []float64, digits int) []typeset.Line {
	const wholeDigits = 16
	lines := make([]typeset.Line, len(elements))
	for i, e := range elements {
		if lines[i] = typeset.Float(e, digits); isWhole(e) {
			lines[i] = typeset.Float(e, wholeDigits)
		}
	}
	return lines
}
