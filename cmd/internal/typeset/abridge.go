package typeset

import (
	"fmt"
	"slices"
)

// Room is the most that one block of an abridged document holds.
type Room struct {
	Rows  int // of a table or a display
	Atoms int // of a formula; a term takes about four
}

// Abridged leaves out the middle of what is too long, and says in its place how much.
// It reports whether it left anything out. Listings stay whole.
func (d Document) Abridged(room Room) (short Document, shortened bool) {
	a := abridger{Room: room}
	return a.document(d), a.shortened
}

type abridger struct {
	Room
	shortened bool
}

func (a *abridger) document(d Document) (short Document) {
	for _, block := range d {
		short = append(short, block.abridged(a)...)
	}
	return short
}

func (b Heading) abridged(*abridger) Document { return Document{b} }
func (b Listing) abridged(*abridger) Document { return Document{b} }

// abridged spares prose, which is long only where it holds a list.
func (b Paragraph) abridged(a *abridger) Document {
	const proseWords = 200
	roomy := abridger{Room: Room{Atoms: a.Atoms + proseWords}}
	short := roomy.line(Line(b))
	a.shortened = a.shortened || roomy.shortened
	return Document{Paragraph(short)}
}

func (b Equations) abridged(a *abridger) Document {
	short := ends(a, b, func(note Line) Equation { return Equation{Right: note} })
	for i, e := range short {
		short[i] = Equation{a.line(e.Left), a.line(e.Right)}
	}
	return Document{short}
}

func (b Table) abridged(a *abridger) Document {
	columns := len(b.Header)
	for _, row := range b.Rows {
		columns = max(columns, len(row))
	}
	b.Rows = a.cells(ends(a, b.Rows, func(note Line) []Line { return append(make([]Line, columns-1), note) }))
	return Document{b}
}

func (b Matrix) abridged(a *abridger) Document {
	const columnsToARow = 10
	if len(b.Rows) > a.Rows || len(b.Rows) > 0 && len(b.Rows)*len(b.Rows[0]) > columnsToARow*a.Rows {
		return a.document(b.entries())
	}
	b.Rows = a.cells(b.Rows)
	return Document{b}
}

func (a *abridger) cells(rows [][]Line) [][]Line {
	short := make([][]Line, len(rows))
	for i, row := range rows {
		for _, cell := range row {
			short[i] = append(short[i], a.line(cell))
		}
	}
	return short
}

// kept is how much of the start and of the end stays, of something longer than most.
// It is well short of that, since what cannot be read whole is read only for its pattern.
func kept(most int) (head, tail int) { return most/4 + 1, most/20 + 1 }

func omission(count int) Line { return Cat(Dots, Words(fmt.Sprintf(" (%d more)", count))) }

// ends returns a copy of rows, or of its ends with a note between them.
func ends[Rows ~[]Row, Row any](a *abridger, rows Rows, noted func(Line) Row) Rows {
	head, tail := kept(a.Rows)
	if len(rows) <= max(a.Rows, head+tail) {
		return slices.Clone(rows)
	}
	a.shortened = true
	return slices.Concat(rows[:head], Rows{noted(omission(len(rows) - head - tail))}, rows[len(rows)-tail:])
}

func (a *abridger) line(l Line) Line {
	if len(l) > a.Atoms {
		l = a.withoutMiddle(l)
	}
	l = slices.Clone(l)
	for i := range l {
		if n := l[i].parts(); n.above != nil {
			n.above, n.below = a.line(n.above), a.line(n.below)
			l[i].nested = &n
		}
	}
	return l
}

// withoutMiddle drops whole terms or items, so that the brackets still match.
func (a *abridger) withoutMiddle(l Line) Line {
	head, tail := kept(a.Atoms)
	depths := make([]int, len(l)) // before each atom
	for i := 1; i < len(l); i++ {
		depths[i] = depths[i-1] + l[i-1].deepens()
	}
	level := slices.Min(depths[head : len(l)-tail+1])
	var breaks []int
	for i := 1; i < len(l); i++ {
		switch {
		case depths[i] < level && i < head:
			breaks = breaks[:0]
		case depths[i] < level:
			return a.without(l, breaks, head, len(l)-tail)
		case depths[i] == level && breaksWell(l[i-1], l[i], level) && l[i].kind != relation && l[i].kind != gap:
			breaks = append(breaks, i)
		}
	}
	return a.without(l, breaks, head, len(l)-tail)
}

// without drops what lies between the breaks nearest to two places.
func (a *abridger) without(l Line, breaks []int, from, to int) Line {
	first, _ := slices.BinarySearch(breaks, from)
	last, _ := slices.BinarySearch(breaks, to)
	if last = min(last, len(breaks)-1); first >= last {
		return l
	}
	a.shortened = true
	note, rest := omission(last-first), l[breaks[last]:]
	switch rest[0].kind {
	case operator:
		note = Cat(Plus, note)
	case times:
		note = Cat(Times, note)
	default:
		note = Cat(note, Comma)
	}
	return Cat(l[:breaks[first]], note, rest)
}
