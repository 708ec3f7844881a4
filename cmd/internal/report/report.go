// Package report makes the HTML page of a run: the views of package inspect,
// and plots. The page has no script and loads nothing, and its own policy
// forbids both.
package report

import (
	"context"
	_ "embed"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/plot"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
)

//go:embed page.html
var page string

// maxPieces keeps the page of a long search readable.
const maxPieces = 100

// Page returns the report of a run. It samples the follower's replies until ctx ends.
func Page(ctx context.Context, title string, subject *inspect.Subject, result *runtime.Result) string {
	answer := append(typeset.Document{typeset.Heading{Title: "The answer"}}, solving.Answer(result)...)
	content := slices.Concat(answer, subject.Model().Document()).HTML() +
		replies(ctx, subject, result) + bounds(result) +
		slices.Concat(work(subject, result), subject.Multipliers().Document(), subject.Extension().Document()).HTML()
	footer := fmt.Sprintf("Solved by blv %s with the method %s.", cli.Version(), subject.Options.Method)
	// A Replacer makes one pass, so a model's text cannot name a place in the page.
	return strings.NewReplacer(
		"{title}", html.EscapeString(typeset.Printable(title)), "{content}", content, "{footer}", html.EscapeString(footer),
	).Replace(page)
}

func work(subject *inspect.Subject, result *runtime.Result) typeset.Document {
	shown := *result
	shown.Pieces = shown.Pieces[:min(len(shown.Pieces), maxPieces)]
	document := subject.Trace(&shown).Work()
	if all := len(result.Pieces); all > maxPieces {
		document = append(document, typeset.Say(typeset.Words(fmt.Sprintf("These are the first of %d pieces; blv inspect --show trace lists all.", all))))
	}
	return document
}

// figures is a section of charts, or nothing if they are all empty.
func figures(title, caption string, charts ...plot.Chart) string {
	var drawn strings.Builder
	for _, chart := range charts {
		if !chart.Empty() {
			drawn.WriteString(chart.SVG())
		}
	}
	if drawn.Len() == 0 {
		return ""
	}
	return typeset.Document{typeset.Heading{Title: title}, typeset.Say(typeset.Words(caption))}.HTML() + drawn.String()
}

func bounds(result *runtime.Result) string {
	proved := plot.Series{Label: "proved bound", Style: plot.Steps, Colour: plot.Blue}
	best := plot.Series{Label: "objective of the best point", Style: plot.Steps, Colour: plot.Orange}
	for _, p := range result.History {
		work := float64(p.Relaxations + p.Loops)
		proved.Points = append(proved.Points, plot.Point{X: work, Y: p.Bound})
		best.Points = append(best.Points, plot.Point{X: work, Y: p.Objective})
	}
	return figures("The bounds", "The optimum lies between the proved bound and the objective of the best point.", plot.Chart{
		Title: "Bounds against work", XLabel: "relaxations solved and replies checked", YLabel: "leader's objective", WholeX: true,
		Series: []plot.Series{proved, best},
	})
}
