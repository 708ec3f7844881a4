package sdp_test

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/blv-lang/blv/runtime/sdp"
)

const (
	plainHeader  = "2\n2\n2 -1\n10 -2.5\n"
	plainEntries = "0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 0.5\n2 2 1 1 -300\n"
	plainFile    = plainHeader + plainEntries
)

var plainProblem = &sdp.Problem{Cost: []float64{10, -2.5}, Blocks: []sdp.Block{
	{Size: 2, Entries: []sdp.Entry{{0, 0, 1, -1}, {1, 0, 0, 1}, {2, 1, 1, 0.5}}},
	{Size: 1, Diagonal: true, Entries: []sdp.Entry{{2, 0, 0, -300}}},
}}

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) string {
	text, err := unicode.UTF16(order, mark).NewEncoder().String(plainFile)
	if err != nil {
		panic(err)
	}
	return text
}

// spellings are ways to write plainProblem.
var spellings = map[string]string{
	"plain":              plainFile,
	"comments":           "\"a title\n* more\n\n" + plainHeader + "# entries\n" + strings.ReplaceAll(plainEntries, "\n", " * why\n"),
	"trailing text":      "2 = mDIM\n2 = nBLOCK\n(2, -1) = bLOCKsTRUCT\n{10, -2.5} costs\n" + plainEntries,
	"numbers in text":    "2 = 2 variables\n2 (2 blocks)\n2 -1 = 2 sizes\n10 -2.5 =2 costs\n" + plainEntries,
	"text with no space": "2mDIM\n2: nBLOCK 2\n2 -1blocks\n10 -25e-1*costs\n" + plainEntries,
	"commas and tabs":    plainHeader + strings.ReplaceAll(plainEntries, " ", ",\t"),
	"wrapped lists":      "2\n2\n2\n-1\n10\n-2.5\n" + plainEntries,
	"other numerals":     "+2\n2.0\n2 \u22121\n1.0D+01 -.25e1\n" + plainEntries,
	"both triangles":     plainFile + "0 1 2 1 -1\n",
	"Windows":            "\ufeff" + strings.ReplaceAll(plainFile, "\n", "\r\n") + "\x1a",
	"old Macintosh":      strings.ReplaceAll(plainFile, "\n", "\r"),
	"no last newline":    strings.TrimSpace(plainFile),
	"no-break spaces":    strings.ReplaceAll(plainFile, " ", "\u00a0"),
	"Latin-1 comment":    "* caf\xe9\n" + plainFile,
	"UTF-16":             utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16, unmarked":   utf16(unicode.BigEndian, unicode.IgnoreBOM),
}

func TestReadAcceptsFilesAsTheyAreFound(t *testing.T) {
	for name, text := range spellings {
		for _, in := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, err := sdp.Read(in); err != nil || !reflect.DeepEqual(got, plainProblem) {
				t.Errorf("%s: got %+v, %v", name, got, err)
			}
		}
	}
}

// faults maps a malformed file to the start of its message.
var faults = map[string]string{
	"":                             "line 1: the file ends before the number of unknowns",
	"* only a comment\n2\n":        "line 2: the file ends before the number of blocks",
	"upper {\n":                    `line 1: the number of unknowns must be a finite number, not "upper"`,
	"0\n1\n1\n":                    "line 1: the number of unknowns must be between 1 and",
	"1.5\n":                        "line 1: the number of unknowns must be a whole number",
	"2x3\n":                        `line 1: the number of unknowns must be a finite number, not "2x3"`,
	"1\n1\n2\n1e\n":                `line 4: a cost must be a finite number, not "1e"`,
	"2 2\n":                        "line 1: the number of unknowns must be the only number on its line",
	"1\n2\n2 0\n":                  "line 3: block 2 has size 0",
	"1\n1\n2 3\n":                  "line 3: more block sizes than the 1 declared",
	"3\n1\n2\n1 1\n":               "line 4: the file ends after 2 of the 3 costs",
	"3\n1\n2\n1 1\n0 1 1 1 1\n":    "line 5: the 3 costs that start on line 4 end in the middle of this line",
	"1\n1\n2\nNaN\n":               `line 4: a cost must be a finite number, not "NaN"`,
	plainHeader:                    "line 4: the file ends before its first matrix entry",
	plainHeader + "3 1 1 1 1":      "line 5: the matrix number must be between 0 and 2",
	plainHeader + "1 0 1 1 1":      "line 5: the block number must be between 1 and 2",
	plainHeader + "1 1 3 1 1":      "line 5: the row must be between 1 and 2",
	plainHeader + "1 1 1 0 1":      "line 5: the column must be between 1 and 2",
	plainHeader + "1 1 1 1":        "line 5: the value is missing",
	plainHeader + "1 1 1 1 1e999":  "line 5: the value must be a finite number",
	plainHeader + "1 1 1 1 1_000":  "line 5: the value must be a finite number",
	plainHeader + "1 1 1 1 0,5":    `line 5: found "5" after the five numbers of an entry (a decimal comma`,
	"1\n1\n-2\n1\n1 1 1 2 1":       "line 5: entry (1, 2) is off the diagonal of block 1",
	plainFile + "1 1 1 1 1":        "line 9: entry (1, 1) of matrix 1 in block 1 was already given on line 6",
	plainFile + "0 1 2 1 7":        "line 9: entry (2, 1) of matrix 0 in block 1 was already given on line 5",
	"1000000000\n":                 "line 1: the number of unknowns must be between 1 and 16777216",
	"1\n1\n1000000\n":              "line 3: a block size must be between",
	"16000000\n16000000\n1\n":      "line 3: the file ends after 1 of the 16000000 block sizes",
	"16000000\n1\n-200000000\n1\n": "line 4: the file ends after 1 of the 16000000 costs",
}

// allocated returns the bytes that f allocates.
func allocated(f func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

func TestReadNamesTheFaultAndTakesLittleMemory(t *testing.T) {
	for text, want := range faults {
		var err error
		if bytes := allocated(func() { _, err = sdp.Read(strings.NewReader(text)) }); bytes > 1<<20 {
			t.Errorf("%q took %d bytes", text, bytes)
		}
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestHugeBlocksAreKnownBeforeMemoryIsTaken(t *testing.T) {
	var need int64
	bytes := allocated(func() {
		p, err := sdp.Read(strings.NewReader("1\n2\n30000 -200000000\n1\n1 1 1 1 1\n"))
		if err != nil {
			t.Fatal(err)
		}
		need = p.Memory()
	})
	if bytes > 1<<20 || need < 64<<30 {
		t.Errorf("took %d bytes, and predicted %d", bytes, need)
	}
}

// endlessLine is a line that never ends, and arrives in small pieces.
type endlessLine struct{}

func (endlessLine) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte("1"), 512)), nil
}

func TestReadRefusesAnEndlessLine(t *testing.T) {
	if _, err := sdp.Read(endlessLine{}); err == nil || !strings.Contains(err.Error(), "line 1: longer than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestReadReportsAFailedRead(t *testing.T) {
	failure := errors.New("disk on fire")
	for _, cut := range []int{0, 1, len(plainHeader), len(plainFile)} {
		if _, err := sdp.Read(io.MultiReader(strings.NewReader(plainFile[:cut]), iotest.ErrReader(failure))); !errors.Is(err, failure) {
			t.Errorf("after %d bytes: got %v", cut, err)
		}
	}
}

// FuzzRead checks that a file is either refused with a line number, or can be
// written, read again and solved.
func FuzzRead(f *testing.F) {
	for _, text := range spellings {
		f.Add(text)
	}
	for text := range faults {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := sdp.Read(strings.NewReader(text))
		if err != nil {
			if !strings.HasPrefix(err.Error(), "line ") {
				t.Fatalf("no line in %q", err)
			}
			return
		}
		if first := write(t, p); write(t, read(t, first)) != first {
			t.Fatalf("%q changes when it is read and written again", first)
		}
		if p.Memory() < 2<<20 {
			solve(t, p, sdp.Settings{Threads: 1, MaxIterations: 20})
		}
	})
}
