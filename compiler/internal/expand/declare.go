package expand

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/blv-lang/blv/lang"
)

// declareFile enters the names of a file and of its imports, and evaluates nothing.
func (e *expander) declareFile(file *lang.File, importedAt *site) *unit {
	u := &unit{file: file, names: map[string]*entity{}, importedAt: importedAt, loading: true}
	e.units[filepath.Clean(file.Name)] = u
	e.warnings = append(e.warnings, file.Warnings...)
	var pos lang.Pos
	if importedAt != nil {
		pos = importedAt.pos
	}
	e.enter(&frame{unit: u}, pos, func() {
		for _, s := range file.Statements {
			if e.stopped {
				return
			}
			e.declareTopLevel(s)
		}
	})
	u.loading = false
	return u
}

func (e *expander) declareTopLevel(s lang.Statement) {
	if e.frame.unit.importedAt != nil && !importable(s) {
		e.fail(s.Pos(), "an imported file holds only consts, defs and imports", "move this to the model's own file")
		return
	}
	switch s := s.(type) {
	case *lang.Import:
		e.importFile(s)
	case *lang.Block:
		e.declareBlock(s)
	case *lang.Value, *lang.Def:
		e.declareName(s, nil)
	default:
		e.fail(s.Pos(), "this statement stands outside any block", "move it into upper { ... } or lower { ... }; data is declared with const or param")
		e.declareName(s, nil)
	}
}

func importable(s lang.Statement) bool {
	switch s := s.(type) {
	case *lang.Import, *lang.Def:
		return true
	case *lang.Value:
		return kind(s.Keyword) == constKind
	}
	return false
}

func (e *expander) declareBlock(block *lang.Block) {
	l := &e.upper
	switch {
	case block.Keyword != l.keyword:
		l = e.lowerLevel(block)
	case l.block != nil:
		e.fail(block.Pos(), "a model has only one upper block", "join the two", e.noteAt(l.block.Pos(), "the first is here"))
	case block.Name != nil:
		e.fail(block.Name.Pos(), "the upper block takes no name", "there is one leader; write upper { ... }")
		fallthrough
	default:
		l.block = block
	}
	l.body = append(l.body, block.Body...)
	for _, s := range block.Body {
		switch s := s.(type) {
		case *lang.Import:
			e.fail(s.Pos(), "an import cannot stand in a block", "move it to the top of the file")
			e.importFailed = true
		case *lang.Constraint:
			e.declareLabel(s, l)
		case *lang.ForAll:
			e.checkForAll(s, l)
		default:
			e.declareName(s, l)
		}
	}
}

// declareName enters the name that s declares, if it declares one.
func (e *expander) declareName(s lang.Statement, l *level) {
	declared := &entity{level: l}
	var name *lang.Name
	switch s := s.(type) {
	case *lang.Value:
		name, declared.kind, declared.expr = s.Name, kind(s.Keyword), s.Expr
	case *lang.Def:
		name, declared.kind, declared.def = s.Name, defKind, s
	case *lang.Var:
		name, declared.kind = s.Name, varKind
	default:
		return
	}
	declared.name, declared.site = name.Text, site{e.frame.unit, name.Pos()}
	if earlier := e.frame.unit.names[name.Text]; earlier != nil {
		e.declaredTwice(name, earlier.site)
		return
	}
	e.frame.unit.add(declared)
	e.entities = append(e.entities, declared)
}

func (e *expander) declaredTwice(name *lang.Name, first site) {
	e.fail(name.Pos(), name.Text+" is declared twice", "rename one of them; a name is visible in both blocks", first.note("first declared here"))
}

func (e *expander) declareLabel(c *lang.Constraint, l *level) {
	if c.Label == "" {
		return
	}
	if earlier := e.labels[c.Label]; earlier != nil {
		e.fail(c.Pos(), "the label "+c.Label+" is declared twice", "rename one of them", e.noteAt(earlier.constraint.Pos(), "first declared here"))
		return
	}
	e.labels[c.Label] = &label{constraint: c, level: l}
}

// noteAt returns a note on a place in the current file.
func (e *expander) noteAt(pos lang.Pos, message string) lang.Note {
	return site{e.frame.unit, pos}.note("%s", message)
}

func (e *expander) importFile(s *lang.Import) {
	into, from := e.frame.unit, e.load(s)
	if from == nil || !e.spend(s.Pos(), termWork*len(from.order)) {
		e.importFailed = true
		return
	}
	for _, imported := range from.order {
		if earlier := into.names[imported.name]; earlier == nil {
			into.add(imported)
		} else if earlier != imported {
			e.fail(s.Pos(), imported.name+" is declared twice", "rename one of them", earlier.note("first declared here"), imported.note("and again here"))
		}
	}
}

// load returns the unit that s names, or nil after an error. Each file is read once.
func (e *expander) load(s *lang.Import) *unit {
	path := e.frame.unit.beside(s.Path)
	if known := e.units[path]; known != nil && known.loading {
		e.fail(s.Pos(), fmt.Sprintf("recursive import: %s is already being read", path), "move what both files need to a third")
		return nil
	} else if known != nil {
		return known
	}
	source, err := e.readFile(path)
	if err != nil {
		e.fail(s.Pos(), fmt.Sprintf("cannot import %s: %v", path, err), "the path is taken from the folder of the file that imports it")
		return nil
	}
	if e.sourceBytes += len(source); e.sourceBytes > lang.MaxSource {
		e.refuse(s.Pos(), fmt.Sprintf("with this import the source is larger than the limit of %d MiB", lang.MaxSource>>20), "")
		return nil
	}
	here := site{e.frame.unit, s.Pos()}
	file, err := lang.Parse(e.ctx, path, source)
	if err != nil {
		mistakes, _ := errors.AsType[lang.Diagnostics](err)
		for _, d := range mistakes {
			d.Related = append(d.Related, here.note("imported here"))
			if !e.stopped {
				e.record(finding{Diagnostic: d})
			}
		}
		return nil
	}
	return e.declareFile(file, &here)
}

// beside returns the file that a path written in u stands for.
func (u *unit) beside(written string) string {
	path := filepath.Clean(filepath.FromSlash(strings.ReplaceAll(written, `\`, "/")))
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(u.file.Name), path)
}

func (e *expander) readFile(path string) ([]byte, error) {
	if e.read == nil {
		return nil, errors.New("files are not available here")
	}
	source, err := e.read(path)
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, withPath.Err
	}
	return source, err
}
