// Package report makes the HTML page of a run: the views of package inspect,
// and plots. The page has no script and loads nothing, and its own policy
// forbids both.
package report

import (
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"strings"
	"time"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/plot"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
)

var (
	//go:embed page.html
	page string
	//go:embed fonts/math.woff2
	mathFont []byte
	//go:embed fonts/italic.woff2
	italicFont []byte
)

const (
	// maxSection is in bytes. Seven sections and the fonts stay under 2 MB.
	maxSection = 260_000
	// maxPoints of one series in all the charts of a section.
	maxPoints = 700
	// patience is how long the sections may take once the run's time is up.
	patience = 400 * time.Millisecond
)

// section is a part of the page, which can be left out for its size or for want of time.
type section struct {
	title string
	html  func() string
}

// Page returns the report of a run, soon after ctx ends at the latest. The
// subject is nil if the run was stopped before it had a program.
func Page(ctx context.Context, title string, subject *inspect.Subject, result *runtime.Result) string {
	content := section{"The answer", func() string { return fitted(subject.Answer(result)) }}.bounded()
	footer := fmt.Sprintf("Written by blv %s.", cli.Version())
	if subject != nil {
		footer = fmt.Sprintf("Solved by blv %s with the method %s.", cli.Version(), subject.Options.Method)
		content += inTime(ctx, []section{
			{"The model", func() string { return fitted(subject.Model().Document()) }},
			{repliesTitle, func() string { return replies(ctx, subject, result) }},
			{boundsTitle, func() string { return bounds(result) }},
			{"The loops", func() string { return fitted(subject.Trace(result).Work()) }},
			{"Multiplier expressions", func() string { return fitted(subject.Multipliers().Document()) }},
			{"The polynomial extension", func() string { return fitted(subject.Extension().Document()) }},
		})
	}
	// A Replacer makes one pass, so a model's text cannot name a place in the page.
	return strings.NewReplacer(
		"{title}", html.EscapeString(typeset.Printable(title)), "{content}", content, "{footer}", html.EscapeString(footer),
		"{math}", base64.StdEncoding.EncodeToString(mathFont), "{italic}", base64.StdEncoding.EncodeToString(italicFont),
	).Replace(page)
}

// inTime makes the sections side by side, so that a slow one costs the page only itself.
func inTime(ctx context.Context, sections []section) string {
	late, giveUp := context.WithCancel(context.Background())
	defer giveUp()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(patience, giveUp) })()
	made := make([]chan string, len(sections))
	for i, s := range sections {
		made[i] = make(chan string, 1)
		go func() { made[i] <- s.bounded() }()
	}
	var content strings.Builder
	for i, s := range sections {
		select {
		case text := <-made[i]:
			made[i] <- text
		case <-late.Done():
		}
		if len(made[i]) > 0 {
			content.WriteString(<-made[i])
		} else {
			content.WriteString(s.leftOut("The run was stopped before this section was ready"))
		}
	}
	return content.String()
}

func (s section) bounded() string {
	if text := s.html(); len(text) <= maxSection {
		return text
	}
	return s.leftOut("This section is too large for the page")
}

func (s section) leftOut(why string) string {
	return typeset.Document{typeset.Heading{Title: s.title}, typeset.Say(typeset.Words(why + "; blv inspect shows the parts one at a time."))}.HTML()
}

// fitted cuts a document's lists and formulas ever shorter, until it fits a section or little is left.
func fitted(document typeset.Document) (text string) {
	for _, room := range []typeset.Room{{Rows: 80, Atoms: 400}, {Rows: 24, Atoms: 120}, {Rows: 8, Atoms: 40}} {
		if text = inspect.Abridged(document, room).HTML(); len(text) <= maxSection {
			break
		}
	}
	return text
}

// thinned keeps the first and last points, and others at even steps between.
func thinned(points []plot.Point, most int) []plot.Point {
	if len(points) <= most {
		return points
	}
	kept := make([]plot.Point, most)
	for i := range kept {
		kept[i] = points[i*(len(points)-1)/(most-1)]
	}
	return kept
}

// figures is a section of charts, or nothing if they are all empty.
func figures(title, caption string, charts ...plot.Chart) string {
	var drawn strings.Builder
	for _, chart := range charts {
		for i := range chart.Series {
			chart.Series[i].Points = thinned(chart.Series[i].Points, maxPoints/len(charts))
		}
		if !chart.Empty() {
			drawn.WriteString(chart.SVG())
		}
	}
	if drawn.Len() == 0 {
		return ""
	}
	return typeset.Document{typeset.Heading{Title: title}, typeset.Say(typeset.Words(caption))}.HTML() + drawn.String()
}

const boundsTitle = "The bounds"

func bounds(result *runtime.Result) string {
	proved := plot.Series{Label: "proved bound", Style: plot.Steps, Colour: plot.Blue}
	best := plot.Series{Label: "objective of the best point", Style: plot.Steps, Colour: plot.Orange}
	for _, p := range result.History {
		work := float64(p.Relaxations + p.Loops)
		proved.Points = append(proved.Points, plot.Point{X: work, Y: p.Bound})
		best.Points = append(best.Points, plot.Point{X: work, Y: p.Objective})
	}
	return figures(boundsTitle, "The optimum lies between the proved bound and the objective of the best point.", plot.Chart{
		Title: "Bounds against work", XLabel: "relaxations solved and replies checked", YLabel: "leader's objective", WholeX: true,
		Series: []plot.Series{proved, best},
	})
}
