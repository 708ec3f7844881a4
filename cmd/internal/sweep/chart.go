package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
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

func (s *Sweep) validatePlot() error {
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
// A curve joins only proved optima. Points without a value are marked on the frame.
func (g *grid) chart(samples []sample) plot.Chart {
	curves := make([]plot.Series, g.size/g.axes[0].count)
	for i := range curves {
		var labels []string
		for j, value := range g.values(i)[1:] {
			labels = append(labels, fmt.Sprintf("%s = %.6g", g.axes[j+1].name, value.Float()))
		}
		curves[i] = plot.Series{Label: strings.Join(labels, ", "), Style: plot.Joined, Colour: plot.Palette[i]}
	}
	var (
		open       = plot.Series{Label: "not proved optimal", Style: plot.Crosses, Colour: plot.Red}
		far        = plot.Series{Label: "not proved, off the scale", Style: plot.Triangles, Colour: plot.Red, OnFrame: true}
		infeasible = plot.Series{Label: "infeasible", Style: plot.Squares, Colour: plot.Black, OnFrame: true}
		unbounded  = plot.Series{Label: "unbounded", Style: plot.Diamonds, Colour: plot.Orange, OnFrame: true}
		unknown    = plot.Series{Label: "no point found", Style: plot.Rings, Colour: plot.Red, OnFrame: true}
	)
	across := func(s sample) float64 { return g.axes[0].value(s.point / len(curves)).Float() }
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Or(cmp.Compare(across(a), across(b)), a.point-b.point) })
	lo, hi := usualRange(samples)
	for _, s := range samples {
		mark := func(series *plot.Series, y float64) {
			series.Points = append(series.Points, plot.Point{X: across(s), Y: y})
		}
		onCurve := math.NaN()
		switch {
		case s.status == runtime.Optimal:
			onCurve = s.objective
		case s.status == runtime.Infeasible:
			mark(&infeasible, -1)
		case s.status == runtime.Unbounded && g.model.Upper.Maximize:
			mark(&unbounded, 1)
		case s.status == runtime.Unbounded:
			mark(&unbounded, -1)
		case s.status != runtime.Feasible:
			mark(&unknown, -1)
		case s.objective < lo || s.objective > hi:
			mark(&far, s.objective-hi)
		default:
			mark(&open, s.objective)
		}
		mark(&curves[s.point%len(curves)], onCurve)
	}
	return plot.Chart{
		Title: "The objective against " + g.axes[0].name + " (sampled)", XLabel: g.axes[0].name, YLabel: "leader's objective",
		Series: append(curves, open, far, infeasible, unbounded, unknown), LogX: g.axes[0].geometric && g.axes[0].from.Sign() > 0,
	}
}

// usualRange is where an unproved value may lie without flattening the rest:
// near the proved values, and the middle half of all if few are proved.
func usualRange(samples []sample) (lo, hi float64) {
	var usual, all []float64
	for _, s := range samples {
		if s.status == runtime.Optimal {
			usual = append(usual, s.objective)
		}
		if s.status == runtime.Optimal || s.status == runtime.Feasible {
			all = append(all, s.objective)
		}
	}
	if slices.Sort(all); 2*len(usual) < len(all) {
		usual = append(usual, all[len(all)/4:len(all)-len(all)/4]...)
	}
	if len(usual) == 0 {
		return 0, 0
	}
	lo, hi = slices.Min(usual), slices.Max(usual)
	room := cmp.Or(hi-lo, math.Abs(hi), 1)
	return lo - room, hi + room
}
