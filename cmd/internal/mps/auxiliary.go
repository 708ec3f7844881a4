package mps

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

type word struct {
	text string
	line int
}

// auxiliary is what an auxiliary file says, before its words are looked up.
type auxiliary struct {
	File
	rest []word // not yet read

	title                    string
	columnCount, rowCount    *word
	sense, budget            *word
	columns, rows            []word
	costs, interdictionCosts []word
	hasLists                 bool // of the name form
	byName                   bool // some word must be a name
	firstUnknown             *word
}

// keywords are those that open with "@", with each spelling that MibS's manual and versions have.
var keywords = map[string]string{
	"@NUMVARS": "N", "@NUMCONSTRS": "M", "@NUMCONSTR": "M", "@NUMCONSTS": "M", "@OBJSENSE": "OS",
	"@VARSBEGIN": "columns", "@CONSTRSBEGIN": "rows", "@CONSTRBEGIN": "rows", "@CONSTSBEGIN": "rows",
	"@VARSEND": "end", "@CONSTRSEND": "end", "@CONSTREND": "end", "@CONSTSEND": "end",
	"@NAME": "title", "@MPS": "file", "@LP": "file",
}

var shortKeywords = []string{"N", "M", "OS", "LC", "LR", "LO", "IC", "IB"}

// keyword returns what a word means, or "".
func (w word) keyword() string {
	upper := strings.ToUpper(w.text)
	if slices.Contains(shortKeywords, upper) {
		return upper
	}
	return keywords[upper]
}

func (w word) opensSection() bool { return w.text[0] == '@' && w.keyword() != "" }

func readAuxiliary(f File) (*auxiliary, error) {
	// Each row and column of the largest model takes a few words.
	const maxWords = 10_000_000
	text, err := f.text()
	if err != nil {
		return nil, err
	}
	a, number := &auxiliary{File: f}, 0
	for line := range strings.Lines(text) {
		number++
		for field := range strings.FieldsSeq(line) {
			if a.rest = append(a.rest, word{field, number}); len(a.rest) > maxWords {
				return nil, f.errorAt(number, "the file has more than the limit of %d words", maxWords)
			}
		}
	}
	for len(a.rest) > 0 && err == nil {
		err = a.statement(a.next())
	}
	return a, err
}

func (a *auxiliary) next() word {
	w := a.rest[0]
	a.rest = a.rest[1:]
	return w
}

// takeWhile returns the next words that pass a test.
func (a *auxiliary) takeWhile(test func(taken int, w word) bool) (words []word) {
	for len(a.rest) > 0 && test(len(words), a.rest[0]) {
		words = append(words, a.next())
	}
	return words
}

func (a *auxiliary) statement(w word) error {
	switch key := w.keyword(); key {
	case "end":
	case "title", "file":
		if line := a.textLine(); key == "title" {
			a.title = line
		}
	case "rows":
		a.hasLists, a.rows = true, append(a.rows, a.list(a.rowCount, 1)...)
	case "columns":
		a.hasLists = true
		for pair := range slices.Chunk(a.list(a.columnCount, 2), 2) {
			if len(pair) == 1 || pair[0].line != pair[1].line && !isNumber(pair[1].text) {
				return a.errorAt(pair[0].line, "the variable %.40q has no cost", pair[0].text)
			}
			a.columns, a.costs = append(a.columns, pair[0]), append(a.costs, pair[1])
		}
	case "":
		return a.skip(w)
	default:
		if len(a.rest) == 0 || a.rest[0].opensSection() || a.rest[0].line != w.line && a.rest[0].keyword() != "" {
			return a.errorAt(w.line, "%s has no value after it", w.text)
		}
		return a.store(key, a.next())
	}
	return nil
}

func (a *auxiliary) textLine() string {
	var texts []string
	if len(a.rest) > 0 {
		line := a.rest[0].line
		for _, w := range a.takeWhile(func(_ int, w word) bool { return w.line == line && !w.opensSection() }) {
			texts = append(texts, w.text)
		}
	}
	return strings.Join(texts, " ")
}

// list reads to the next section. One with no end mark may be followed by a
// short keyword, which only the count tells from a name.
func (a *auxiliary) list(count *word, wordsEach int) []word {
	expected := -1
	if count != nil {
		expected, _ = strconv.Atoi(count.text) // checked later
	}
	return a.takeWhile(func(taken int, w word) bool {
		return !w.opensSection() && (taken != expected*wordsEach || w.keyword() == "")
	})
}

// skip passes over a comment, or an unknown word with its numbers. A number on its own is damage.
func (a *auxiliary) skip(w word) error {
	switch {
	case isNumber(w.text):
		return a.errorAt(w.line, "the number %.40s belongs to no keyword", w.text)
	case strings.ContainsAny(w.text[:1], "#*"):
		a.takeWhile(func(_ int, next word) bool { return next.line == w.line })
	default:
		if a.firstUnknown == nil {
			a.firstUnknown = &w
		}
		a.takeWhile(func(_ int, next word) bool { return isNumber(next.text) })
	}
	return nil
}

func isNumber(text string) bool {
	_, err := number(text)
	return err == nil
}

func (a *auxiliary) store(key string, value word) error {
	if list, found := map[string]*[]word{"LC": &a.columns, "LR": &a.rows, "LO": &a.costs, "IC": &a.interdictionCosts}[key]; found {
		*list = append(*list, value)
		return nil
	}
	single := map[string]**word{"N": &a.columnCount, "M": &a.rowCount, "OS": &a.sense, "IB": &a.budget}[key]
	if old := *single; old != nil && old.text != value.text {
		return a.errorAt(value.line, "%s is given again; line %d has %.40s", key, old.line, old.text)
	}
	*single = &value
	return nil
}

// checkCounts finds a file that has lost or gained lines.
func (a *auxiliary) checkCounts() error {
	if a.columnCount == nil && len(a.columns) == 0 {
		return a.errorAt(0, "this is not an auxiliary file: it has neither N nor @NUMVARS, and names no variable of the follower")
	}
	for _, c := range []struct {
		count *word
		what  string
		have  int
	}{{a.columnCount, "variables", len(a.columns)}, {a.rowCount, "rows", len(a.rows)}} {
		if c.count == nil {
			continue
		}
		if want, err := strconv.Atoi(c.count.text); err != nil || want != c.have {
			return a.errorAt(c.count.line, "the follower is said to have %.40s %s, and the file lists %d", c.count.text, c.what, c.have)
		}
	}
	if len(a.costs) != len(a.columns) {
		return a.errorAt(lastLine(a.costs), "there are %d costs (LO) for the follower's %d variables", len(a.costs), len(a.columns))
	}
	return nil
}

func lastLine(words []word) int {
	if len(words) == 0 {
		return 0
	}
	return words[len(words)-1].line
}

func (a *auxiliary) notes() []string {
	if w := a.firstUnknown; w != nil {
		return []string{fmt.Sprintf("unknown words of %s are skipped, the first being %.40q in line %d", a.Name, w.text, w.line)}
	}
	return nil
}
