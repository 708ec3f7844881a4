package expand

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/blv-lang/blv/lang"
)

// report gathers the diagnostics of one expansion.
type report struct {
	errors       []finding
	warnings     lang.Diagnostics
	reported     map[errorKey]bool
	failures     int // counts repeats as well
	stopped      bool
	importFailed bool
}

// finding is an error, and the declaration that holds it.
type finding struct {
	lang.Diagnostic
	owner *entity
}

// site is a place in a unit.
type site struct {
	unit *unit
	pos  lang.Pos
}

func (s site) position() lang.Position { return s.unit.file.Position(s.pos) }

func (s site) note(format string, args ...any) lang.Note {
	return lang.Note{Position: s.position(), Message: fmt.Sprintf(format, args...)}
}

// errorKey makes a faulty place give one error for each statement that reaches it.
type errorKey struct {
	at, origin site
	message    string
}

// fail reports an error at pos in the current frame, and returns the invalid value.
func (e *expander) fail(pos lang.Pos, message, remedy string, notes ...lang.Note) value {
	e.failures++
	calls := e.frame.calls()
	key := errorKey{at: site{e.frame.unit, pos}, message: message}
	if len(calls) > 0 {
		key.origin = calls[len(calls)-1].calledAt
	}
	inLibrary := e.frame.unit == e.library
	if e.stopped || e.reported[key] || inLibrary && e.failures > e.frame.failures+1 {
		return value{}
	}
	e.reported[key] = true
	d := lang.Diagnostic{Position: key.at.position(), Message: message, Remedy: remedy, Related: notes}
	// The library is not the user's to mend, so it gives one error, at the user's call.
	if inLibrary {
		for calls[0].calledAt.unit == e.library {
			calls = calls[1:]
		}
		d.Related = append(d.Related, key.at.note("in the library's definition, here"))
		d.Position, d.Message = calls[0].calledAt.position(), "in "+calls[0].owner.name+": "+message
		calls = calls[1:]
	}
	d.Related = append(d.Related, callNotes(calls)...)
	e.record(finding{d, e.frame.root().owner})
	return value{}
}

// callNotes shows the innermost calls and the outermost.
func callNotes(calls []*frame) (notes []lang.Note) {
	const innermost = 3
	for i, call := range calls {
		if i < innermost || i == len(calls)-1 {
			notes = append(notes, call.calledAt.note("in this call of %s", call.owner.name))
		}
	}
	return notes
}

func (e *expander) record(f finding) {
	if len(e.errors) == lang.MaxDiagnostics-1 {
		f.Related = append(f.Related, lang.Note{Position: lang.Position{File: f.Position.File}, Message: "too many errors; the rest is not checked"})
		e.stopped = true
	}
	e.errors = append(e.errors, f)
}

// warn gives at most one warning for a place in the model's own file.
func (e *expander) warn(pos lang.Pos, message, remedy string) {
	if key := (errorKey{at: site{e.main, pos}}); len(e.warnings) < lang.MaxDiagnostics && !e.reported[key] {
		e.reported[key] = true
		e.warnings = append(e.warnings, lang.Diagnostic{Position: e.main.file.Position(pos), Severity: lang.Warning, Message: message, Remedy: remedy})
	}
}

// diagnostics returns the errors in source order. One in a def or an imported
// name also points at its first use, which is known only now.
func (e *expander) diagnostics() lang.Diagnostics {
	all := make(lang.Diagnostics, len(e.errors))
	for i, f := range e.errors {
		if owner := f.owner; owner != nil && owner.firstUse.unit != nil && (owner.kind == defKind || owner.unit != e.main) {
			f.Related = append(f.Related, owner.firstUse.note("%s is used here", owner.name))
		}
		if u := e.units[filepath.Clean(f.Position.File)]; u != nil && u.importedAt != nil {
			f.Related = append(f.Related, u.importedAt.note("imported here"))
		}
		all[i] = f.Diagnostic
	}
	sortByPosition(all)
	return all
}

func sortByPosition(all lang.Diagnostics) {
	slices.SortStableFunc(all, func(a, b lang.Diagnostic) int {
		p, q := a.Position, b.Position
		return cmp.Or(cmp.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
	})
}

// count writes "1 entry" or "2 entries".
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
