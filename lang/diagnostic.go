package lang

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Severity says whether a diagnostic stops compilation.
type Severity uint8

// The severities.
const (
	Error Severity = iota
	Warning
)

func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// Position is a place in a named file. Lines and columns count from 1, and
// columns count characters. Line is 0 where the file as a whole is meant.
type Position struct {
	File          string
	Line, Column  int
	before, after string // the source line on each side of the place
}

func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Diagnostic is an error or a warning about a place in the source.
type Diagnostic struct {
	Position Position
	Severity Severity
	Message  string
	Remedy   string // may be empty
	Related  []Note
	// Ambiguous marks a warning that the text may not be read as it was meant.
	Ambiguous bool
}

// Note is another place that bears on a diagnostic.
type Note struct {
	Position Position
	Message  string
}

// String renders d with its source line and a caret, without a final newline.
func (d Diagnostic) String() string {
	text := d.Position.render(d.Severity.String(), d.Message)
	if d.Remedy != "" {
		text += "\n  help: " + printable(d.Remedy)
	}
	for _, note := range d.Related {
		text += "\n" + note.Position.render("note", note.Message)
	}
	return text
}

// Diagnostics is all that was found in a model. As an error, it is never empty.
type Diagnostics []Diagnostic //nolint:errname // it holds warnings as well

func (ds Diagnostics) Error() string {
	texts := make([]string, len(ds))
	for i, d := range ds {
		texts[i] = d.String()
	}
	return strings.Join(texts, "\n")
}

func (p Position) render(kind, message string) string {
	head := printable(fmt.Sprintf("%s: %s: %s", p, kind, message))
	if p.Line == 0 {
		return head
	}
	before := printable(p.before)
	return fmt.Sprintf("%s\n  %s%s\n  %s^", head, before, printable(p.after), strings.Repeat(" ", cells(before)))
}

// Position returns the place in f that pos marks.
func (f *File) Position(pos Pos) Position {
	const reach = 100 // bytes shown on each side, since a generated line may run to megabytes
	at := int(pos.offset)
	from, to := max(at-reach, 0), min(at+reach, len(f.text))
	for from < at && !utf8.RuneStart(f.text[from]) {
		from++
	}
	for at < to && to < len(f.text) && !utf8.RuneStart(f.text[to]) {
		to--
	}
	before, after := f.text[from:at], f.text[at:to]
	if i := strings.LastIndexByte(before, '\n'); i >= 0 {
		before = before[i+1:]
	} else if from > 0 {
		before = "..." + before
	}
	if i := strings.IndexByte(after, '\n'); i >= 0 {
		after = after[:i]
	} else if to < len(f.text) {
		after += "..."
	}
	return Position{f.Name, int(pos.Line), int(pos.Column), before, after}
}

// printable keeps a file's control characters from acting on the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, legible(text))
}

// cells returns how wide text is on a terminal.
func cells(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// mistake is a syntax error, before it is tied to its file.
type mistake struct {
	pos             Pos
	message, remedy string
}

func (m *mistake) Error() string { return m.message }

func tooDeep(pos Pos) *mistake {
	return &mistake{pos, fmt.Sprintf("nesting is deeper than the limit of %d", MaxNesting), "name the inner parts with let"}
}

// quote returns text in quotes, cut short if it is long.
func quote(text string) string {
	const longest = 40
	text = strings.Trim(text, `"`)
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf(`"%.*s..."`, longest, text)
	}
	return `"` + text + `"`
}
