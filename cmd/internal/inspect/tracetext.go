package inspect

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Document sets the loops, the pieces and the answer.
func (t Trace) Document() typeset.Document { return append(t.Work(), t.subject.Answer(t.result)...) }

// Answer sets a result, with a symbol for each multiplier and each matrix as one. The subject may be nil.
func (s *Subject) Answer(result *runtime.Result) typeset.Document {
	facts := *result
	facts.Variables, facts.Multipliers, facts.Alternatives = nil, nil, nil
	document := append(typeset.Document{typeset.Heading{Title: "The answer"}}, solving.Answer(&facts)...)
	if s == nil {
		return document
	}
	document = append(document, values(result.Variables, s.notation.variable)...)
	if len(result.Multipliers) > 0 {
		document = append(append(document, sentence("The follower's labelled constraints have the multipliers")), values(result.Multipliers, s.notation.price)...)
	}
	alternatives := first(result.Alternatives, maxLoops, s.selection.Whole)
	for _, point := range alternatives {
		document = append(append(document, sentence("Also optimal:")), values(point, s.notation.variable)...)
	}
	return append(document, omitted(len(result.Alternatives)-len(alternatives), "optimal point")...)
}

func values(all []runtime.Value, name func(string) typeset.Line) typeset.Document {
	var equations typeset.Equations
	var matrices typeset.Document
	for _, v := range all {
		if v.Columns > 0 {
			entries := mapped(v.Elements, func(e float64) typeset.Line { return typeset.Float(e, solving.ValueDigits) })
			matrices = append(matrices, typeset.Matrix{Name: name(v.Name), Rows: slices.Collect(slices.Chunk(entries, v.Columns))})
		} else {
			equations = append(equations, typeset.Define(name(v.Name), solving.Numbers(v.Elements, v.Vector, solving.ValueDigits)))
		}
	}
	return append(typeset.Document{equations}, matrices...)
}

// Work sets the loops in the manner of the article's tables, and the pieces.
func (t Trace) Work() typeset.Document {
	names := t.subject.scope(nil).ofRun()
	bilevel := len(t.subject.Variables(bytecode.Follower)) > 0 || len(names.model.ForAll) > 0
	document := append(typeset.Document{typeset.Heading{Title: "The loops"}, t.opening(names, bilevel)}, names.termLegend()...)
	tables := map[int]typeset.Table{}
	for _, loop := range t.Loops {
		table := tables[loop.Part]
		if len(table.Rows) > 0 {
			table.Rows = append(table.Rows, nil)
		}
		if table.Rows = append(table.Rows, loop.candidate(names)...); bilevel {
			table.Rows = append(table.Rows, loop.check(names)...)
		}
		tables[loop.Part] = table
	}
	for _, part := range slices.Sorted(maps.Keys(tables)) {
		document = append(append(document, t.subject.heading(part-1)...), tables[part])
	}
	return slices.Concat(document, omitted(len(t.result.Loops)-len(t.Loops), "loop"), t.pieces(names))
}

func (t Trace) opening(names scope, bilevel bool) typeset.Paragraph {
	switch {
	case len(t.Loops) == 0:
		return sentence("No candidate needed a lower check.")
	case len(names.model.ForAll) > 0 || len(names.model.Followers) > 1:
		return sentence("Loop {} takes a candidate from {}. The check {} seeks a better reply for each follower, and the worst point of each for-all. "+
			"What it finds, if anything, cuts the candidate off.", typeset.Symbol("k", ""), typeset.Tuple(typeset.Symbol("P", "k")), typeset.Tuple(typeset.Symbol("Q", "k")))
	case !bilevel:
		return sentence("There is no follower, so a candidate needs no lower check.")
	}
	k := func(letter string) typeset.Line { return typeset.Symbol(names.letter(letter), "k") }
	return sentence("Loop {} takes a candidate from {}, with the bound {}. The lower check {} finds the change {} that the follower's best reply {} "+
		"makes to its cost. If that is a gain, the extension {} of {} cuts the candidate off.", typeset.Symbol("k", ""),
		typeset.Tuple(typeset.Symbol("P", "k")), k("F"), typeset.Tuple(typeset.Symbol("Q", "k")), k("v"), names.symbol("z"), names.symbol("q"), names.symbol("z"))
}

// pieces lists the search, or counts its outcomes and lists its start.
func (t Trace) pieces(names scope) typeset.Document {
	all, shown := t.result.Pieces, *t.result
	if len(all) == 0 {
		return nil
	}
	document := typeset.Document{typeset.Heading{Title: "The pieces"}}
	if len(all) > 1 {
		document = append(document, sentence("A decision numbers the constraints as the expanded model does."))
	}
	if shown.Pieces = first(all, maxPieces, t.subject.selection.Whole); len(shown.Pieces) < len(all) {
		shown.Pieces = all[:maxPieces/2]
		document = append(document, sentence(fmt.Sprintf("The search made %d pieces, to a depth of %d, with these outcomes:", len(all), depth(all))),
			outcomes(all), sentence("The first pieces were these:"))
	}
	if slices.ContainsFunc(shown.Pieces, func(p runtime.Piece) bool { return strings.Contains(p.Decision, "dual(") }) {
		document = append(document, names.priceLegend()...)
	}
	return append(append(document, solving.Pieces(&shown, names.remark)), omitted(len(all)-len(shown.Pieces), "piece")...)
}

// depth is the most splits that lead to one piece. A piece comes after its parent.
func depth(pieces []runtime.Piece) (deepest int) {
	type key struct{ part, id int }
	depths := make(map[key]int, len(pieces))
	for _, p := range pieces {
		if p.Parent >= 0 {
			d := depths[key{p.Part, p.Parent}] + 1
			depths[key{p.Part, p.ID}], deepest = d, max(deepest, d)
		}
	}
	return deepest
}

// outcomes counts the pieces with each of the commonest outcomes.
func outcomes(pieces []runtime.Piece) typeset.Table {
	const most = 10
	counts := map[string]int{}
	for _, p := range pieces {
		counts[p.Outcome]++
	}
	commonest := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	table, rest := typeset.Table{Header: typeset.Cells("pieces", "outcome")}, len(pieces)
	for _, outcome := range first(commonest, most, false) {
		table.Rows, rest = append(table.Rows, []typeset.Line{typeset.Int(counts[outcome]), typeset.Words(outcome)}), rest-counts[outcome]
	}
	if rest > 0 {
		table.Rows = append(table.Rows, []typeset.Line{typeset.Int(rest), typeset.Words("any other")})
	}
	return table
}

// ofLoop is "F_k = value".
func (s scope) ofLoop(letter string, k int, value solving.Number) typeset.Line {
	return typeset.Cat(typeset.Symbol(s.letter(letter), strconv.Itoa(k)), typeset.Equals, typeset.Float(float64(value), solving.BriefDigits))
}

// candidate returns the table's rows for (P_k).
func (l Loop) candidate(names scope) [][]typeset.Line {
	bound := names.ofLoop("F", l.number, l.Bound)
	if l.Order > 0 {
		bound = bound.Noted(typeset.Words(fmt.Sprint("order ", l.Order)))
	}
	rows := [][]typeset.Line{{problemName("P", l.number), bound}}
	for _, v := range l.Point {
		rows = append(rows, []typeset.Line{nil, typeset.Cat(typeset.Name(v.Name), typeset.Equals, solving.Numbers(v.Elements, v.Vector, solving.BriefDigits))})
	}
	return rows
}

// check returns the table's rows for (Q_k).
func (l Loop) check(names scope) [][]typeset.Line {
	check := names.ofLoop("v", l.number, -l.LowerGap)
	if l.Rival == nil {
		verdict := "no better reply"
		if l.refuted { // by one of several followers, or by a for-all
			verdict = "the candidate is cut off"
		}
		return [][]typeset.Line{{problemName("Q", l.number), check.Noted(typeset.Words(verdict))}}
	}
	var z []float64
	for _, v := range l.Rival {
		z = append(z, v.Elements...)
	}
	rows := [][]typeset.Line{
		{problemName("Q", l.number), check},
		{nil, typeset.Cat(names.symbol("z"), typeset.Equals, solving.Numbers(z, len(z) > 1, solving.BriefDigits))},
	}
	if len(l.Extension) > 0 {
		rows = append(rows, []typeset.Line{nil, typeset.Cat(names.symbol("q"), typeset.Equals, typeset.Vector(lines(l.Extension))).Noted(typeset.Words(l.Kind))})
	}
	return rows
}
