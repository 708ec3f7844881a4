package mps

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// markFollower gives the follower its columns, rows and objective.
func (p *problem) markFollower(f File) error {
	a, err := readAuxiliary(f)
	if err == nil {
		err = a.checkCounts()
	}
	if err != nil {
		return err
	}
	p.title, p.notes = cmp.Or(a.title, p.title), append(p.notes, a.notes()...)
	a.byName = a.hasLists || slices.ContainsFunc(slices.Concat(a.columns, a.rows), func(w word) bool { return index(w) < 0 })
	if a.budget != nil || len(a.interdictionCosts) > 0 {
		if err := p.interdict(a); err != nil {
			return err
		}
	}
	if a.sense != nil {
		if p.reply.maximize, err = maximizes(a.sense.text); err != nil {
			return a.errorAt(a.sense.line, "%w", err)
		}
	}
	rows, err := p.lookUp(a, a.rows, "row", p.rowNames())
	if err != nil {
		return err
	}
	for _, i := range rows {
		p.rows[i].follower = len(a.columns) > 0
	}
	columns, err := p.lookUp(a, a.columns, "column", p.columnNames())
	for k := 0; k < len(columns) && err == nil; k++ {
		var cost poly.Rat
		cost, err = a.number(a.costs[k])
		p.columns[columns[k]].follower, p.reply.terms = true, append(p.reply.terms, term{columns[k], cost})
	}
	return err
}

func (a *auxiliary) number(w word) (poly.Rat, error) {
	value, err := number(w.text)
	if err != nil {
		return value, a.errorAt(w.line, "%w", err)
	}
	return value, nil
}

// index is negative for a word that is none.
func index(w word) int {
	i, err := strconv.Atoi(w.text)
	if err != nil {
		return -1
	}
	return i
}

// lookUp finds words as indices or as names. The file does not say which: they
// are indices, as MibS assumes, unless it has names elsewhere or only names fit.
func (p *problem) lookUp(a *auxiliary, words []word, kind string, names []string) ([]int, error) {
	places := make(map[string]int, len(names))
	for i, name := range names {
		places[name] = i
	}
	byName, nameFault := a.places(words, kind, "", func(w word) (int, bool) { i, found := places[w.text]; return i, found })
	byIndex, indexFault := a.places(words, kind, fmt.Sprintf("; it has %d, counted from 0", len(names)), func(w word) (int, bool) {
		return index(w), index(w) >= 0 && index(w) < len(names)
	})
	areNames, areIndices := nameFault == nil, indexFault == nil
	switch {
	case areNames && (a.byName || !areIndices), a.byName && (!areIndices || a.hasLists):
		return byName, nameFault
	case areNames && !slices.Equal(byName, byIndex):
		p.notes = append(p.notes, fmt.Sprintf("the numbers of %ss in %s are read as indices from 0, though they are names too", kind, a.Name))
	}
	return byIndex, indexFault
}

func (a *auxiliary) places(words []word, kind, advice string, find func(word) (int, bool)) (places []int, err error) {
	lines := map[int]int{}
	for _, w := range words {
		place, found := find(w)
		switch {
		case !found:
			return nil, a.errorAt(w.line, "the MPS file has no %s %.40q%s", kind, w.text, advice)
		case lines[place] > 0:
			return nil, a.errorAt(w.line, "the %s %.40q is listed already, in line %d", kind, w.text, lines[place])
		}
		places, lines[place] = append(places, place), w.line
	}
	return places, nil
}

func (p *problem) columnNames() (names []string) {
	for _, c := range p.columns {
		names = append(names, c.name)
	}
	return names
}

func (p *problem) rowNames() (names []string) {
	for _, r := range p.rows {
		names = append(names, r.name)
	}
	return names
}
