package sdp

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLine is the longest line: room for two million costs, which is far more
// than any machine could solve for.
const maxLine = 64 << 20

// scanner splits an SDPA file into lines and fields.
type scanner struct {
	lines *bufio.Scanner
	line  int
	rest  []byte // what is left of the current line
	// searched is how much of an unfinished line is known to hold no line
	// break. Without it a long line that arrives in pieces takes quadratic time.
	searched int
}

func newScanner(r io.Reader) *scanner {
	s := &scanner{lines: bufio.NewScanner(decoded(r))}
	s.lines.Buffer(make([]byte, 64<<10), maxLine)
	s.lines.Split(s.splitLines)
	return s
}

// decoded converts UTF-16, known by its byte-order mark or its zero bytes, to UTF-8.
func decoded(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	order := textunicode.LittleEndian
	switch start, _ := in.Peek(2); {
	case len(start) < 2:
		return in
	case start[0] == 0 || string(start) == "\xfe\xff":
		order = textunicode.BigEndian
	case start[1] != 0 && string(start) != "\xff\xfe":
		return in
	}
	return transform.NewReader(in, textunicode.UTF16(order, textunicode.UseBOM).NewDecoder())
}

// splitLines ends a line at LF, CR LF or CR.
func (s *scanner) splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	from := s.searched
	s.searched = 0
	for i := from; i < len(data); i++ {
		if c := data[i]; c == '\n' || c == '\r' && i+1 < len(data) && data[i+1] != '\n' {
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	s.searched = max(len(data)-1, 0)
	return 0, nil, nil
}

// nextLine moves to the next line that has a field, and reports whether there is one.
func (s *scanner) nextLine() bool {
	for s.lines.Scan() {
		s.line++
		if s.rest = s.lines.Bytes(); s.more() {
			return true
		}
	}
	return false
}

// The classes of bytes.
const (
	inField = iota
	separator
	comment
	nonASCII
)

var byteClass = func() (class [256]uint8) {
	const endOfFileMark = "\x1a"
	for _, c := range []byte(" \t\r\v\f,;(){}[]=" + endOfFileMark) {
		class[c] = separator
	}
	for _, c := range []byte(`"*#%`) {
		class[c] = comment
	}
	for c := utf8.RuneSelf; c < len(class); c++ {
		class[c] = nonASCII
	}
	return class
}()

// blank returns the length of the non-ASCII space or invisible mark that text
// starts with, or 0.
func blank(text []byte) int {
	if r, size := utf8.DecodeRune(text); unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return size
	}
	return 0
}

// more skips separators, and reports whether the line has another field.
func (s *scanner) more() bool {
	for len(s.rest) > 0 {
		switch class := byteClass[s.rest[0]]; {
		case class == separator:
			s.rest = s.rest[1:]
		case class == comment:
			return false
		case class == nonASCII && blank(s.rest) > 0:
			s.rest = s.rest[blank(s.rest):]
		default:
			return true
		}
	}
	return false
}

// field returns the line's next field, or nil. A comment starts only between fields.
func (s *scanner) field() []byte {
	if !s.more() {
		return nil
	}
	rest, end := s.rest, 1
	for ; end < len(rest); end++ {
		if class := byteClass[rest[end]]; class == separator || class == nonASCII && blank(rest[end:]) > 0 {
			break
		}
	}
	s.rest = rest[end:]
	return rest[:end]
}

// numberThenText matches a number that runs into a remark, as in "2mDIM" and "2:".
// Fortran's and C's exponents are part of the number.
var numberThenText = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^((?:[-+\x{2212}]?)(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+\x{2212}]?\d+)?)(?:[:"*#%!<]|//|\pL\pL|[^\PLeEdD]$)`)
})

// leadingNumber is field for the last number of a header line. If text follows
// with no space, it returns the number and drops the rest of the line.
func (s *scanner) leadingNumber() []byte {
	field := s.field()
	if _, ok := parseNumber(field); ok {
		return field
	}
	if match := numberThenText().FindSubmatch(field); match != nil {
		s.rest = nil
		return match[1]
	}
	return field
}

// numberFollows reports whether a header line goes on with a number. One after
// an equals sign, or alone after a bracket, starts a remark: "2 = 2 variables".
func (s *scanner) numberFollows() bool {
	rest := s.rest
	s.more()
	gap := rest[:len(rest)-len(s.rest)]
	if _, number := parseNumber(s.field()); !number || bytes.ContainsRune(gap, '=') {
		return false
	}
	_, number := parseNumber(s.field())
	return number || !bytes.ContainsAny(gap, "([")
}

// errorf reports a fault in the current line, unless reading itself failed.
func (s *scanner) errorf(format string, args ...any) error {
	if err := s.err(); err != nil {
		return err
	}
	return fmt.Errorf("line %d: %s", max(s.line, 1), fmt.Sprintf(format, args...))
}

func (s *scanner) err() error {
	err := s.lines.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("line %d: longer than the limit of %d MiB", s.line+1, maxLine>>20)
	}
	return err
}

// respell rewrites Fortran's exponents and the typographic minus.
var respell = strings.NewReplacer("D", "e", "d", "e", "\u2212", "-")

// parseNumber reads a finite decimal number.
func parseNumber(field []byte) (float64, bool) {
	if x, ok := parseShortInteger(field); ok {
		return x, true
	}
	x, err := strconv.ParseFloat(string(field), 64)
	if err != nil {
		x, err = strconv.ParseFloat(respell.Replace(string(field)), 64)
	}
	return x, err == nil && finite(x) && bytes.IndexByte(field, '_') < 0
}

// parseShortInteger is the fast path for nearly every field of a file.
func parseShortInteger(field []byte) (float64, bool) {
	const safeDigits = 9
	sign, n := 1.0, 0
	if len(field) > 0 && field[0] == '-' {
		sign, field = -1, field[1:]
	}
	for _, c := range field {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int(c-'0')
	}
	return sign * float64(n), len(field) > 0 && len(field) <= safeDigits
}
