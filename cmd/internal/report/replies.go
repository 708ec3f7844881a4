package report

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/blv-lang/blv/cmd/internal/inspect"
	"github.com/blv-lang/blv/cmd/internal/plot"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

const (
	// halvings of the leader's range give the places that are sampled.
	halvings = 7
	// maxFollowerCharts is how many of the follower's variables get a chart.
	maxFollowerCharts = 4
	// maxSampling is the longest that the samples may take, within the time limit.
	maxSampling = 10 * time.Second

	repliesTitle = "The follower's replies"
)

// picture is what is known of a model with one leader variable. Points are in the model's variables.
type picture struct {
	subject *inspect.Subject
	leader  int
	answer  runtime.Reply
	cutOff  [][]float64
	samples []runtime.Reply
	sampled int // values of the leader's variable
}

// replies is the section on the follower's replies, if there is one follower and the leader has one variable.
func replies(ctx context.Context, subject *inspect.Subject, result *runtime.Result) string {
	model := &subject.Program.Model
	leaders := subject.Variables(bytecode.Leader)
	followers := slices.DeleteFunc(subject.Variables(bytecode.Follower), func(v int) bool { return model.Variables[v].Lifted })
	if len(leaders) != 1 || len(followers) == 0 || len(model.Followers) > 1 {
		return ""
	}
	p := picture{subject: subject, leader: leaders[0], answer: runtime.Reply{Point: answerPoint(subject, result), Objective: result.Objective}}
	for _, loop := range result.Loops {
		if len(loop.Rival) > 0 && len(p.cutOff) < maxPoints {
			p.cutOff = append(p.cutOff, subject.Candidate(loop, p.answer.Point))
		}
	}
	lo, hi := p.span()
	if p.sample(ctx, p.places(lo, hi)); p.sampled == 0 {
		return ""
	}

	objective := func(point []float64) float64 { return subject.Evaluate(model.Upper.Objective, point) }
	charts := []plot.Chart{p.chart("The leader's objective at the best replies (sampled)", "leader's objective", objective, func(r runtime.Reply) float64 { return r.Objective })}
	for _, v := range followers[:min(len(followers), maxFollowerCharts)] {
		name := model.Variables[v].Name
		charts = append(charts, p.chart("The follower's best replies: "+name+" (sampled)", name,
			func(point []float64) float64 { return point[v] }, func(r runtime.Reply) float64 { return r.Point[v] }))
	}
	caption := fmt.Sprintf("The follower's problem was solved at %d values of %s from %.6g to %.6g. These samples illustrate the answer and prove nothing: "+
		"between them, and where the follower has many best replies, points are missing.", p.sampled, model.Variables[p.leader].Name, lo, hi)
	return figures(repliesTitle, caption, charts...)
}

// answerPoint returns the result in the model's variables, with NaN for what it lacks.
func answerPoint(subject *inspect.Subject, result *runtime.Result) []float64 {
	point := subject.UnknownPoint()
	for _, symbol := range subject.Program.Model.Symbols {
		if i := slices.IndexFunc(result.Variables, func(v runtime.Value) bool { return v.Name == symbol.Name }); i >= 0 {
			copy(point[symbol.First:], result.Variables[i].Elements)
		}
	}
	return point
}

// span is the leader's range. An end that is missing or far off is put a way beyond the points of interest.
func (p *picture) span() (lo, hi float64) {
	const farOff = 100
	lo, hi = p.subject.Range(p.leader)
	var seen []float64
	for _, point := range append([][]float64{p.answer.Point}, p.cutOff...) {
		if !math.IsNaN(point[p.leader]) {
			seen = append(seen, point[p.leader])
		}
	}
	if len(seen) == 0 {
		seen = []float64{max(lo, min(hi, 0))}
	}
	least, most := slices.Min(seen), slices.Max(seen)
	reach := max(1, math.Abs(least), math.Abs(most))
	if lo < least-farOff*reach {
		lo = least - reach
	}
	if hi > most+farOff*reach {
		hi = most + reach
	}
	return lo, hi
}

// places go from coarse to fine, so that stopping early still covers the range. An integer takes whole values only.
func (p *picture) places(lo, hi float64) []float64 {
	places := []float64{hi}
	for i := range uint8(1 << halvings) {
		places = append(places, lo+float64(bits.Reverse8(i))/(1<<8)*(hi-lo))
	}
	var distinct []float64
	for _, x := range places {
		if p.subject.Program.Model.Variables[p.leader].Integer {
			x = math.Round(x)
		}
		if !slices.Contains(distinct, x) {
			distinct = append(distinct, x)
		}
	}
	return distinct
}

// sample does not wait for a solve that outlasts its time. A value at which
// the follower's problem fails is left out, like one with no reply.
func (p *picture) sample(ctx context.Context, places []float64) {
	ctx, cancel := context.WithTimeout(ctx, maxSampling)
	defer cancel()
	solved := make(chan []runtime.Reply, len(places))
	go func() {
		defer close(solved)
		for i := 0; i < len(places) && ctx.Err() == nil; i++ {
			if found, err := runtime.Sample(ctx, p.subject.Program, p.subject.Options, places[i:i+1]); err == nil {
				solved <- found
			}
		}
	}()
	for {
		select {
		case found, more := <-solved:
			if !more {
				return
			}
			p.samples, p.sampled = append(p.samples, found...), p.sampled+1
		case <-ctx.Done():
			return
		}
	}
}

func (p *picture) chart(title, label string, atPoint func([]float64) float64, atReply func(runtime.Reply) float64) plot.Chart {
	allowed := plot.Series{Label: "best reply (sampled)", Style: plot.Dots, Colour: plot.Blue}
	refused := plot.Series{Label: "best reply that breaks an upper constraint (sampled)", Style: plot.Rings, Colour: plot.Grey}
	cutOff := plot.Series{Label: "KKT point that was cut off", Style: plot.Crosses, Colour: plot.Red}
	for _, reply := range p.samples {
		series := &refused
		if reply.Admissible {
			series = &allowed
		}
		series.Points = append(series.Points, plot.Point{X: reply.Point[p.leader], Y: atReply(reply)})
	}
	for _, point := range p.cutOff {
		cutOff.Points = append(cutOff.Points, plot.Point{X: point[p.leader], Y: atPoint(point)})
	}
	answer := plot.Series{Label: "the answer", Style: plot.Diamonds, Colour: plot.Orange, Points: []plot.Point{{X: p.answer.Point[p.leader], Y: atReply(p.answer)}}}
	return plot.Chart{
		Title: title, XLabel: p.subject.Program.Model.Variables[p.leader].Name, YLabel: label,
		Series: []plot.Series{refused, allowed, cutOff, answer},
	}
}
