package sweep

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// stampSuffix names the file that lies beside an unfinished table, and says
// what the rows cannot: which model and which settings they are from.
const stampSuffix = ".resume"

// journal is a table on disk. A row is added in one write, so a kill can tear only the last.
type journal struct {
	path   string
	header string
	lines  map[int]string // by point
	file   *os.File
}

// stamp identifies all that decides an answer. Limits are left out, so that a resumed run may raise them.
func (r *run) stamp(flags solving.Flags) ([]byte, error) {
	program := *r.program
	program.Article = nil // compiled only for some commands
	encoded, err := bytecode.Encode(&program)
	fixed := slices.Clone(r.grid.base)
	for _, element := range r.grid.elements {
		fixed[element] = poly.Rat{}
	}
	return fmt.Appendf(nil, "%x\n", sha256.Sum256(fmt.Appendln(encoded, fixed, flags.Method, flags.Gap))), err
}

// openJournal starts the table anew, with the rows that --resume can keep.
func (r *run) openJournal(flags solving.Flags) error {
	stamp, err := r.stamp(flags)
	if err != nil {
		return err
	}
	j := &journal{path: r.Output, header: r.table.header(), lines: map[int]string{}}
	if r.Resume {
		err = r.recover(j, stamp)
	} else {
		err = checkReplaceable(j.path)
	}
	if err != nil {
		return err
	}
	if err := j.rewrite(); err != nil {
		return err
	}
	if err := cli.Write(j.path+stampSuffix, stamp); err != nil {
		return err
	}
	r.journal = j
	j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// checkReplaceable keeps a table from replacing a CSV file that is none, such as the model's data.
func checkReplaceable(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil // there is nothing to lose, or writing will say what is wrong
	}
	defer file.Close()
	const enough = 64
	head, _ := io.ReadAll(io.LimitReader(file, enough)) // likewise
	for _, opening := range []string{firstColumns[0] + ",", `{"point":`} {
		if strings.HasPrefix(string(head), opening) || strings.HasPrefix(opening, string(head)) {
			return nil
		}
	}
	return fmt.Errorf("cannot write %s: it exists, and is not the table of a sweep", path)
}

func (r *run) recover(j *journal, stamp []byte) error {
	data, err := os.ReadFile(j.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if old, err := os.ReadFile(j.path + stampSuffix); err == nil && !slices.Equal(old, stamp) {
		return fmt.Errorf("cannot resume %s: it was begun with another model, --set, --method, --gap or release of blv; to go on all the same, delete %[1]s%s", j.path, stampSuffix)
	}
	number := 0
	for line := range strings.Lines(strings.ReplaceAll(strings.TrimPrefix(string(data), "\ufeff"), "\r\n", "\n")) {
		number++
		torn := !strings.HasSuffix(line, "\n") && (number > 1 || strings.HasPrefix(j.header, line) || r.JSON && line[0] == '{')
		switch {
		case torn, line == j.header, line == "\n":
		case number == 1 && j.header != "":
			err = errors.New("the header is not that of this model and these --vary flags")
		default:
			err = r.keep(j, line)
		}
		if err != nil {
			return fmt.Errorf("cannot resume %s: line %d: %w", j.path, number, err)
		}
	}
	return nil
}

// keep takes over a row, unless an interrupt had cut its point short.
func (r *run) keep(j *journal, line string) error {
	old, err := r.table.read(line)
	if err != nil {
		return err
	}
	same := func(exact poly.Rat, written float64) bool { return exact.Float() == written }
	if old.point < 0 || old.point >= r.grid.size || !slices.EqualFunc(r.grid.values(old.point), old.parameters, same) {
		return fmt.Errorf("point %d has other values under these --vary flags", old.point+1)
	}
	if _, repeated := j.lines[old.point]; !repeated && !strings.Contains(old.reason, "interrupted") {
		j.lines[old.point] = line
		r.count(old)
	}
	return nil
}

func (j *journal) add(r row) error {
	j.lines[r.point] = r.line
	_, err := j.file.WriteString(r.line)
	return err
}

// rewrite replaces the file by its rows in order.
func (j *journal) rewrite() error {
	text := []byte(j.header)
	for _, point := range slices.Sorted(maps.Keys(j.lines)) {
		text = append(text, j.lines[point]...)
	}
	return cli.Write(j.path, text)
}

// close sorts a table that is complete. Any other stays as it is, for --resume.
func (j *journal) close(complete bool) error {
	if err := j.file.Close(); err != nil || !complete {
		return err
	}
	if err := j.rewrite(); err != nil {
		return err
	}
	_ = os.Remove(j.path + stampSuffix) // if it stays, it is still true
	return nil
}
