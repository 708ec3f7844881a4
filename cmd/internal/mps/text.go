package mps

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// MaxMiB limits a file, packed or unpacked.
const MaxMiB = 256

const (
	maxExponent   = 300
	maxNumberText = 400
)

// open unpacks data and drops a byte-order mark.
func open(data []byte) (io.Reader, error) {
	var in io.Reader = bytes.NewReader(data)
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		var err error
		if in, err = gzip.NewReader(in); err != nil {
			return nil, err
		}
	}
	return transform.NewReader(in, unicode.BOMOverride(transform.Nop)), nil
}

// text returns the file with "\n" for each line end.
func (f File) text() (string, error) {
	var text strings.Builder
	in, err := open(f.Data)
	if err == nil {
		_, err = io.Copy(&text, io.LimitReader(in, MaxMiB<<20+1))
	}
	switch before, _, binary := strings.Cut(text.String(), "\x00"); {
	case err != nil:
		return "", f.errorAt(0, "the file is damaged or cut short: %w", err)
	case text.Len() > MaxMiB<<20:
		return "", f.errorAt(0, "unpacked, it is larger than the limit of %d MiB", MaxMiB)
	case binary:
		return "", f.errorAt(1+strings.Count(before, "\n"), "there is a NUL byte: this is a binary or damaged file")
	}
	return lineEnds(strings.TrimSuffix(text.String(), "\x1a")), nil
}

func lineEnds(text string) string {
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return text
}

// Recognise reports whether a file opens as MPS does, and as no model can. It needs only the file's first bytes.
func Recognise(head []byte) bool {
	const enough = 1 << 16
	in, err := open(head)
	if err != nil {
		return false
	}
	start, _ := io.ReadAll(io.LimitReader(in, enough)) // a head is cut short by design
	for line := range strings.Lines(lineEnds(string(start))) {
		if words := strings.Fields(line); len(words) > 0 && words[0][0] != '*' {
			first := strings.ToUpper(words[0])
			return (first == "NAME" || first == "ROWS" || first == "OBJSENSE") && !strings.Contains(line, "=")
		}
	}
	return false
}

// number reads a finite decimal, with Fortran's D for an exponent too.
func number(word string) (poly.Rat, error) {
	if whole, err := strconv.ParseInt(strings.TrimSuffix(word, "."), 10, 64); err == nil {
		return poly.Int(whole), nil
	}
	text := strings.ReplaceAll(strings.ToLower(word), "d", "e")
	if strings.Trim(text, "0123456789+-.e") != "" {
		return poly.Rat{}, fmt.Errorf("%.40q is not a number", word)
	}
	_, exponent, _ := strings.Cut(text, "e")
	// Atoi gives the nearest int where the exponent overflows, and 0 where there is none.
	if n, _ := strconv.Atoi(exponent); n < -maxExponent || n > maxExponent || len(text) > maxNumberText {
		return poly.Rat{}, fmt.Errorf("%.40q is beyond the limits of %d characters and an exponent of %d", word, maxNumberText, maxExponent)
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return poly.Rat{}, fmt.Errorf("%.40q is not a number", word)
	}
	return poly.FromBig(value), nil
}

// limit is a bound or a right-hand side, which is infinite from 1e30 up.
type limit struct {
	value    poly.Rat
	infinite int // its sign, or 0
}

func readLimit(word string) (limit, error) {
	const infinity = 1e30
	if rough, err := strconv.ParseFloat(word, 64); err == nil || errors.Is(err, strconv.ErrRange) {
		switch {
		case rough >= infinity:
			return limit{infinite: 1}, nil
		case rough <= -infinity:
			return limit{infinite: -1}, nil
		}
	}
	value, err := number(word)
	return limit{value: value}, err
}

// end returns the limit as an interval's end. side is -1 for the lower one.
func (l limit) end(side int) (*poly.Rat, error) {
	switch l.infinite {
	case 0:
		return &l.value, nil
	case side:
		return nil, nil
	}
	return nil, errors.New("no value can meet this infinite limit")
}

// decimal writes a number that was read as a decimal.
func decimal(value poly.Rat) string {
	if value.IsInt() {
		return value.String()
	}
	exact := value.Big()
	digits, _ := exact.FloatPrec()
	return exact.FloatString(digits)
}
