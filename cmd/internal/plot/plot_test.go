package plot

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestAnAxisHoldsItsValuesAndHasDistinctTicks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-1e300, 1e300), 0, 4).Draw(t, "values")
		a := newAxis(values, 0, 100, false)
		for _, v := range values {
			if at := a.place(v); !(at > 0 && at < 100) {
				t.Fatalf("%g is at %g", v, at)
			}
		}
		var labels []string
		for _, tick := range a.ticks() {
			labels = append(labels, a.label(tick))
		}
		if n := len(labels); n < 3 || len(slices.Compact(labels)) != n {
			t.Fatalf("the ticks are %v", labels)
		}
	})
}

func TestLabelsStayTextAndUnknownPointsBreakALine(t *testing.T) {
	const label = `</text><script>"&`
	svg := Chart{Title: label, XLabel: label, YLabel: label + "\x00", Series: []Series{
		{Label: label, Style: Joined, Colour: Blue, Points: []Point{{0, 0}, {1, 1}, {2, math.NaN()}, {3, math.Inf(1)}, {4, 0}}},
	}}.SVG()
	var parsed struct {
		Title string   `xml:"title"`
		Texts []string `xml:"text"`
		Paths []struct {
			D    string `xml:"d,attr"`
			Line string `xml:"stroke,attr"`
		} `xml:"path"`
	}
	if err := xml.Unmarshal([]byte(svg), &parsed); err != nil {
		t.Fatal(err)
	}
	if parsed.Title != label || !slices.Contains(parsed.Texts, label) || strings.Contains(svg, "<script") {
		t.Errorf("a label did not stay text in %s", svg)
	}
	for _, path := range parsed.Paths {
		if path.Line == string(Blue) {
			if strings.Count(path.D, "M") != 2 || strings.Count(path.D, "L") != 1 {
				t.Errorf("the line is %s", path.D)
			}
			return
		}
	}
	t.Error("no line was drawn")
}

func TestALogAxisSpacesPowersEvenly(t *testing.T) {
	a := newLogAxis([]float64{1e-3, 10}, 0, 100)
	var labels []string
	for _, tick := range a.ticks() {
		labels = append(labels, a.label(tick))
	}
	if got := strings.Join(labels, " "); got != "0.001 0.01 0.1 1 10" || math.Abs(a.place(0.1)-50) > 1e-9 {
		t.Errorf("the ticks are %s, and 0.1 is at %g", got, a.place(0.1))
	}
}

func TestAMarkOnTheFrameLeavesTheScaleAlone(t *testing.T) {
	curve := Series{Style: Joined, Points: []Point{{0, 1}, {2, 3}}}
	svg := Chart{Series: []Series{curve, {Style: Triangles, OnFrame: true, Points: []Point{{1, 1e9}}}}}.SVG()
	if !strings.Contains(svg, ">2.5<") || !strings.Contains(svg, "M369.0 34.0m") {
		t.Error(svg)
	}
}
