// Package plot draws small charts as SVG.
//
// gonum.org/v1/plot would do it, but linking that adds over a millisecond of
// package initialization to every run of blv, a good part of what a small model
// takes in all. The charts here need only two axes, lines and marks.
package plot

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
)

// Chart is some series on common axes.
type Chart struct {
	Title, XLabel, YLabel string
	Series                []Series
	WholeX                bool // x counts something, so its ticks are whole numbers
	LogX                  bool // x is positive, and its axis logarithmic
}

// Series is points drawn in one style. A point that is not finite is a break in a line.
type Series struct {
	Label  string // for the legend; may be empty
	Style  Style
	Colour Colour
	Points []Point
	// OnFrame puts a point on the top edge if its y is positive, and else on the bottom edge.
	OnFrame bool
}

// Point is a place on a chart.
type Point struct{ X, Y float64 }

func (p Point) finite() bool { return !math.IsNaN(p.X+p.Y) && !math.IsInf(p.X+p.Y, 0) }

// Style is how a series is drawn.
type Style uint8

// The styles.
const (
	Joined Style = iota // dots, joined by straight lines
	Steps               // a line that holds each value until the next
	Dots
	Rings
	Crosses
	Diamonds
	Squares
	Triangles
)

// Colour is a colour as SVG writes it.
type Colour string

// The colours are Okabe and Ito's, which readers who are colour-blind can tell apart.
const (
	Blue   Colour = "#0072b2"
	Orange Colour = "#e69f00"
	Green  Colour = "#009e73"
	Red    Colour = "#d55e00"
	Black  Colour = "#000000"
	Grey   Colour = "#999999"
)

// Palette has a colour for each of several curves.
var Palette = [...]Colour{Blue, Orange, Green, Red, "#cc79a7", "#56b4e9", Black, Grey}

// The frame, in pixels.
const (
	width, left, right = 680, 78, 660
	top, bottom        = 34, 294
	legendTop          = bottom + 60
	legendLine         = 20
)

// Empty reports whether the chart has no point to draw.
func (c Chart) Empty() bool {
	return !slices.ContainsFunc(c.Series, func(s Series) bool { return slices.ContainsFunc(s.Points, Point.finite) })
}

// SVG is the chart as an svg element, which is also a whole file.
func (c Chart) SVG() string {
	var xs, ys []float64
	for _, s := range c.Series {
		for _, p := range s.Points {
			if p.finite() {
				xs = append(xs, p.X)
			}
			if p.finite() && !s.OnFrame {
				ys = append(ys, p.Y)
			}
		}
	}
	w := canvas{x: newAxis(xs, left, right, c.WholeX), y: newAxis(ys, bottom, top, false)}
	if c.LogX {
		w.x = newLogAxis(xs, left, right)
	}
	w.frame(c)
	for _, s := range c.Series {
		w.series(s)
	}
	height := w.legend(c.Series)
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %.0f" width="%[1]d" height="%.0[2]f" role="img" `+
		`font-family="sans-serif" font-size="12"><title>%s</title>`+"\n"+`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n",
		width, height, escape(c.Title), w.String())
}

func escape(text string) string { return html.EscapeString(typeset.Printable(text)) }

type canvas struct {
	strings.Builder
	x, y axis
}

func (w *canvas) text(x, y float64, attributes, text string) {
	fmt.Fprintf(w, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, escape(text))
}

func (w *canvas) frame(c Chart) {
	const centred = `text-anchor="middle"`
	for _, tick := range w.x.ticks() {
		fmt.Fprintf(w, "<path d=\"M%.1f %dV%d\" stroke=\"#e8e8e8\"/>\n", w.x.place(tick), top, bottom)
		w.text(w.x.place(tick), bottom+17, centred, w.x.label(tick))
	}
	for _, tick := range w.y.ticks() {
		fmt.Fprintf(w, "<path d=\"M%d %.1fH%d\" stroke=\"#e8e8e8\"/>\n", left, w.y.place(tick), right)
		w.text(left-7, w.y.place(tick)+4, `text-anchor="end"`, w.y.label(tick))
	}
	fmt.Fprintf(w, "<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"#444\"/>\n", left, top, bottom, right)
	w.text((left+right)/2, top-14, centred+` font-size="14" font-weight="bold"`, c.Title)
	w.text((left+right)/2, bottom+37, centred, c.XLabel)
	w.text(-(top+bottom)/2, 14, centred+` transform="rotate(-90)"`, c.YLabel)
}

func (w *canvas) series(s Series) {
	var path strings.Builder
	drawing := false
	for _, p := range s.Points {
		if !p.finite() {
			drawing = false
			continue
		}
		x, y := w.x.place(p.X), w.y.place(p.Y)
		if s.OnFrame && p.Y > 0 {
			y = top
		} else if s.OnFrame {
			y = bottom
		}
		switch {
		case !drawing:
			fmt.Fprintf(&path, "M%.1f %.1fh0", x, y)
		case s.Style == Steps:
			fmt.Fprintf(&path, "H%.1fV%.1f", x, y)
		default:
			fmt.Fprintf(&path, "L%.1f %.1f", x, y)
		}
		drawing = true
		w.mark(s, x, y)
	}
	w.stroke(s, path.String())
}

// stroke draws a series' line, if its style has one.
func (w *canvas) stroke(s Series, path string) {
	if path != "" && (s.Style == Joined || s.Style == Steps) {
		fmt.Fprintf(w, "<path d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\"/>\n", path, s.Colour)
	}
}

var marks = [...]string{
	Joined:    `<circle cx="%.1f" cy="%.1f" r="2.6" fill="%s"/>`,
	Steps:     `<circle cx="%.1f" cy="%.1f" r="2" fill="%s"/>`,
	Dots:      `<circle cx="%.1f" cy="%.1f" r="2.2" fill="%s"/>`,
	Rings:     `<circle cx="%.1f" cy="%.1f" r="2.6" fill="white" stroke="%s"/>`,
	Crosses:   `<path d="M%.1f %.1fm-5 -5l10 10m0 -10l-10 10" stroke="%s" stroke-width="2.2"/>`,
	Diamonds:  `<path d="M%.1f %.1fm0 -7l7 7l-7 7l-7 -7z" fill="%s" stroke="black"/>`,
	Squares:   `<path d="M%.1f %.1fm-4 -4h8v8h-8z" fill="%s"/>`,
	Triangles: `<path d="M%.1f %.1fm0 -6l6 10h-12z" fill="%s"/>`,
}

func (w *canvas) mark(s Series, x, y float64) {
	fmt.Fprintf(w, marks[s.Style]+"\n", x, y, s.Colour)
}

// legend lists the series that drew something, and returns the chart's height.
func (w *canvas) legend(series []Series) float64 {
	const keyWidth, letterWidth = 24, 6.8
	x, y := float64(left), float64(legendTop)
	for _, s := range series {
		if s.Label == "" || !slices.ContainsFunc(s.Points, Point.finite) {
			continue
		}
		size := 2*keyWidth + letterWidth*float64(len([]rune(s.Label)))
		if x > left && x+size > width {
			x, y = left, y+legendLine
		}
		w.stroke(s, fmt.Sprintf("M%.1f %.1fh18", x, y-4))
		w.mark(s, x+9, y-4)
		w.text(x+keyWidth, y, `fill="#222"`, s.Label)
		x += size
	}
	return y + legendLine/2
}
