package mps

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// reader is the state of one pass over an MPS file.
type reader struct {
	problem
	section       string
	objectiveName string
	rowIndex      map[string]int // objectiveRow or freeRow for a row of type N
	columnIndex   map[string]int
	senses        []sense // for each row
	bounded       []given // for each column
	entries       map[[2]int]bool
	inIntegers    bool
	sets          map[string]string // for RHS, RANGES and BOUNDS, the set that counts
}

// sense is what the file has said of a row.
type sense struct {
	kind       byte
	rhs, width *limit
}

// given says which of a column's bounds the file has set.
type given struct{ some, lo bool }

const (
	objectiveRow = -1
	freeRow      = -2
)

var (
	sections    = []string{"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	unsupported = []string{"SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ", "LAZYCONS", "USERCUTS"}
)

// read tries the free form, and then the fixed one, whose names may hold spaces.
// If both fail, the fault is that of the one that came further.
func read(f File) (*problem, error) {
	text, err := f.text()
	if err != nil {
		return nil, err
	}
	p, free := readForm(f, text, strings.Fields)
	if free == nil {
		return p, nil
	}
	p, fixed := readForm(f, text, fixedFields)
	switch {
	case fixed == nil:
		return p, nil
	case fixed.line > free.line:
		return nil, fixed
	}
	return nil, free
}

// fixedFields cuts a line at the format's columns, if it has only spaces between them.
func fixedFields(line string) (fields []string) {
	at := func(from, to int) string { return strings.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	end := 0
	for _, field := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		if at(end, field[0]) != "" {
			return strings.Fields(line)
		}
		if text := at(field[0], field[1]); text != "" {
			fields = append(fields, text)
		}
		end = field[1]
	}
	if at(end, len(line)) != "" {
		return strings.Fields(line)
	}
	return fields
}

func readForm(f File, text string, split func(string) []string) (*problem, *lineError) {
	r := reader{rowIndex: map[string]int{}, columnIndex: map[string]int{}, entries: map[[2]int]bool{}, sets: map[string]string{}}
	number := 0
	for line := range strings.Lines(text) {
		number++
		words := split(line)
		if len(words) == 0 || line[0] == '*' || words[0] == "*" {
			continue
		}
		if err := r.line(line, words); err != nil {
			return nil, &lineError{f.Name, number, err}
		}
		if r.section == "ENDATA" {
			if err := r.finish(); err != nil {
				return nil, &lineError{f.Name, number, err}
			}
			return &r.problem, nil
		}
	}
	if r.section == "" {
		return nil, &lineError{f.Name, 0, errors.New("the file is empty")}
	}
	return nil, &lineError{f.Name, number, fmt.Errorf("the file ends in %s with no ENDATA: it was cut short", r.section)}
}

func (r *reader) line(line string, words []string) error {
	first, atMargin := strings.ToUpper(words[0]), line[0] != ' ' && line[0] != '\t'
	beforeRows := len(r.rowIndex) == 0
	switch {
	case slices.Contains(unsupported, first) && atMargin && len(words) <= 2:
		return fmt.Errorf("the section %s is an extension of MPS that is not read; import the rest, and add this part to the model", first)
	case first == "NAME" && (r.section == "" || atMargin && beforeRows):
		r.section, r.title = first, strings.Join(words[1:], " ")
		return nil
	case slices.Contains(sections, first) && (len(words) == 1 || atMargin && len(words) == 2 && strings.HasPrefix(first, "OBJ")):
		if r.section = first; len(words) == 1 {
			return nil
		}
		words = words[1:]
	case atMargin && len(words) == 1 && !strings.HasPrefix(r.section, "OBJ"):
		return fmt.Errorf("%.40q is no section of MPS", words[0])
	}
	return r.data(r.withoutComment(words))
}

// withoutComment drops what follows a dollar sign where a row's name could stand.
func (r *reader) withoutComment(words []string) []string {
	for i := 2; i < len(words); i++ {
		if words[i][0] == '$' {
			_, isRow := r.rowIndex[words[i]]
			if _, isColumn := r.columnIndex[words[i]]; !isRow && !isColumn {
				return words[:i]
			}
		}
	}
	return words
}

func (r *reader) data(words []string) (err error) {
	switch r.section {
	case "OBJSENSE", "OBJSENS":
		r.objective.maximize, err = maximizes(words[0])
		return err
	case "OBJNAME":
		if len(r.rowIndex) > 0 {
			return errors.New("OBJNAME must come before ROWS")
		}
		r.objectiveName = words[0]
		return nil
	case "ROWS":
		return r.addRow(words)
	case "COLUMNS":
		return r.addEntries(words)
	case "RHS", "RANGES":
		return r.addLimits(words)
	case "BOUNDS":
		return r.addBound(words)
	}
	return fmt.Errorf("%.40q stands before ROWS: this is not an MPS file, or its start is lost", words[0])
}

func maximizes(word string) (bool, error) {
	switch strings.ToUpper(word) {
	case "MIN", "MINIMIZE", "MINIMISE", "1", "+1":
		return false, nil
	case "MAX", "MAXIMIZE", "MAXIMISE", "-1":
		return true, nil
	}
	return false, fmt.Errorf("the sense %.40q is none of MIN, MAX, 1 and -1", word)
}
