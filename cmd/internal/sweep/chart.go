package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/plot"
	"github.com/blv-lang/blv/runtime"
)

// sample is what the plot needs of a row.
type sample struct {
	point     int
	objective float64
	status    runtime.Status
}

// Validate is kong's hook for refusing, before any work, a plot that cannot be drawn.
func (s *Sweep) Validate() error {
	if s.Plot == cli.Standard {
		return errors.New("--plot needs a file, as the rows go to standard output")
	}
	curves := 1
	for i := 1; i < len(s.Vary) && s.Plot != ""; i++ {
		if s.Vary[i].count > len(plot.Palette)/curves {
			return fmt.Errorf("--plot draws a curve for each combination of the parameters after the first, and at most %d curves", len(plot.Palette))
		}
		curves *= s.Vary[i].count
	}
	return nil
}

// chart has the first axis across, and a curve for each combination of the others.
func (g *grid) chart(samples []sample) plot.Chart {
	curves := make([]plot.Series, g.size/g.axes[0].count)
	for i := range curves {
		var labels []string
		for j, value := range g.values(i)[1:] {
			labels = append(labels, fmt.Sprintf("%s = %.6g", g.axes[j+1].name, value.Float()))
		}
		curves[i] = plot.Series{Label: strings.Join(labels, ", "), Style: plot.Joined, Colour: plot.Palette[i]}
	}
	open := plot.Series{Label: "not proved optimal", Style: plot.Crosses, Colour: plot.Red}
	slices.SortFunc(samples, func(a, b sample) int { return a.point - b.point })
	for _, s := range samples {
		at, curve := plot.Point{X: g.values(s.point)[0].Float(), Y: s.objective}, &curves[s.point%len(curves)]
		curve.Points = append(curve.Points, at)
		if s.status == runtime.Feasible {
			open.Points = append(open.Points, at)
		}
	}
	return plot.Chart{
		Title: "The objective against " + g.axes[0].name + " (sampled)", XLabel: g.axes[0].name, YLabel: "leader's objective",
		Series: append(curves, open),
	}
}
