package mps

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func (r *reader) addRow(words []string) error {
	kind := strings.ToUpper(words[0])
	if len(words) != 2 || !slices.Contains([]string{"N", "L", "G", "E"}, kind) {
		return errors.New("a line of ROWS is a type (N, L, G or E) and a name")
	}
	name := words[1]
	if _, found := r.rowIndex[name]; found {
		return fmt.Errorf("there are two rows named %.40q", name)
	}
	switch {
	case kind != "N":
		r.rowIndex[name] = len(r.rows)
		r.rows, r.senses = append(r.rows, row{name: name}), append(r.senses, sense{kind: kind[0]})
	case r.objectiveName == "" || r.objectiveName == name:
		r.objectiveName, r.rowIndex[name] = name, objectiveRow
	default:
		r.rowIndex[name] = freeRow
	}
	return nil
}

func (r *reader) findRow(name string) (int, error) {
	i, found := r.rowIndex[name]
	if !found {
		return 0, fmt.Errorf("ROWS has no row %.40q", name)
	}
	return i, nil
}

func (r *reader) addEntries(words []string) error {
	if _, isRow := r.rowIndex[words[min(1, len(words)-1)]]; len(words) == 3 && !isRow && strings.EqualFold(strings.Trim(words[1], `'"`), "MARKER") {
		mark := strings.ToUpper(strings.Trim(words[2], `'"`))
		if r.inIntegers = mark == "INTORG"; !r.inIntegers && mark != "INTEND" {
			return fmt.Errorf("the marker %.40s is neither 'INTORG' nor 'INTEND'", words[2])
		}
		return nil
	}
	if len(words) < 3 || len(words)%2 == 0 {
		return errors.New("a line of COLUMNS is a column's name, and pairs of a row's name and a number")
	}
	j, found := r.columnIndex[words[0]]
	if !found {
		j, r.columnIndex[words[0]] = len(r.columns), len(r.columns)
		r.columns = append(r.columns, column{name: words[0], interval: interval{lo: new(poly.Rat)}, integer: r.inIntegers})
		r.bounded = append(r.bounded, given{})
	}
	for pair := range slices.Chunk(words[1:], 2) {
		if err := r.addEntry(j, pair[0], pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addEntry(j int, rowName, word string) error {
	i, err := r.findRow(rowName)
	if err != nil {
		return err
	}
	value, err := number(word)
	switch {
	case err != nil || i == freeRow:
		return err
	case r.entries[[2]int{i, j}]:
		return fmt.Errorf("column %.40q has a second entry in row %.40q", r.columns[j].name, rowName)
	case i == objectiveRow:
		r.objective.terms = append(r.objective.terms, term{j, value})
	default:
		r.rows[i].terms = append(r.rows[i].terms, term{j, value})
	}
	r.entries[[2]int{i, j}] = true
	return nil
}

// counts reports whether a line belongs to its section's first named set. The format leaves the others as alternatives.
func (r *reader) counts(set string) bool {
	if r.sets[r.section] == "" {
		r.sets[r.section] = set
	}
	if set == "" || set == r.sets[r.section] {
		return true
	}
	if note := fmt.Sprintf("%s has several sets, and only the first, %.40q, is used", r.section, r.sets[r.section]); !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
	return false
}

// addLimits reads a line of RHS or RANGES, which may leave out its set's name.
func (r *reader) addLimits(words []string) error {
	set := ""
	if len(words)%2 == 1 {
		set, words = words[0], words[1:]
	}
	if len(words) == 0 {
		return fmt.Errorf("a line of %s is a set's name, and pairs of a row's name and a number", r.section)
	}
	for pair := range slices.Chunk(words, 2) {
		i, err := r.findRow(pair[0])
		if err != nil {
			return err
		}
		value, err := readLimit(pair[1])
		if err == nil && r.counts(set) {
			err = r.setLimit(i, value)
		}
		if err != nil {
			return fmt.Errorf("row %.40q: %w", pair[0], err)
		}
	}
	return nil
}

func (r *reader) setLimit(i int, value limit) error {
	if i == objectiveRow && r.section == "RHS" {
		if r.objective.constant = value.value.Neg(); value.infinite != 0 {
			return errors.New("the objective's constant is infinite")
		}
	}
	if i < 0 {
		return nil
	}
	s := &r.senses[i]
	target := &s.rhs
	if r.section == "RANGES" {
		target = &s.width
	}
	if *target != nil {
		return fmt.Errorf("%s gives it a second value", r.section)
	}
	*target = &value
	var err error
	r.rows[i].interval, err = s.interval()
	return err
}

// interval follows the format's table: a range reaches down from an L row's
// right-hand side, up from a G row's, and from an E row's in its own direction.
func (s sense) interval() (within interval, err error) {
	var rhs limit
	if s.rhs != nil {
		rhs = *s.rhs
	}
	lo, hi := rhs, rhs
	down := s.kind == 'L' || s.kind == 'E' && s.width != nil && (s.width.value.Sign() < 0 || s.width.infinite < 0)
	endless := s.width == nil || s.width.infinite != 0 || rhs.infinite != 0
	switch {
	case s.kind == 'E' && s.width == nil:
	case down && endless:
		lo = limit{infinite: -1}
	case down:
		lo.value = rhs.value.Sub(s.width.value.Abs())
	case endless:
		hi = limit{infinite: 1}
	default:
		hi.value = rhs.value.Add(s.width.value.Abs())
	}
	if within.lo, err = lo.end(-1); err == nil {
		within.hi, err = hi.end(1)
	}
	return within, err
}

func (r *reader) finish() (err error) {
	if len(r.columns) == 0 {
		return errors.New("there are no COLUMNS")
	}
	if i, found := r.rowIndex[r.objectiveName]; r.objectiveName != "" && (!found || i != objectiveRow) {
		return fmt.Errorf("OBJNAME gives %.40q, which is no row of type N", r.objectiveName)
	}
	for i := 0; i < len(r.rows) && err == nil; i++ {
		r.rows[i].interval, err = r.senses[i].interval()
	}
	for j, c := range r.columns {
		if c.integer && !r.bounded[j].some { // as in MibS's reader
			r.columns[j].hi = new(poly.Int(1))
		}
	}
	return err
}
