package solving

import (
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
)

// usualLoops is how many of the last loops a result shows without -v.
const usualLoops = 20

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
