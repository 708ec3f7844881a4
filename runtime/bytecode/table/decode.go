package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20)

// Load returns a file's contents for [Read] or [ReadMatrix]. It stops at
// MaxBytes, so that a wrong path cannot fill the memory.
func Load(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	if info, err := file.Stat(); err == nil && info.Size() > MaxBytes {
		return nil, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	return io.ReadAll(io.LimitReader(file, MaxBytes+1))
}

// decode returns data as composed UTF-8, with "\n" for each line end.
func decode(data []byte) (string, error) {
	switch {
	case len(data) > MaxBytes:
		return "", errTooLarge
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return "", errors.New("this is a workbook or an archive; save the sheet as CSV")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return "", errors.New("the file is compressed; unpack it with gunzip")
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("cannot decode the text: %w", err)
		}
	}
	if before, _, found := bytes.Cut(data, []byte{0}); found {
		return "", fmt.Errorf("row %d has a NUL byte: this is a binary or damaged file, not CSV", 1+bytes.Count(before, []byte{'\n'}))
	}
	const byteOrderMark, dosEndOfFile = "\ufeff", "\x1a"
	text := strings.TrimSuffix(strings.TrimPrefix(fromLegacy(data), byteOrderMark), dosEndOfFile)
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return norm.NFC.String(text), nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zeros beside a first character that is ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case len(data) < 2:
		return nil
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), data[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case starts("\xfe\xff"), data[0] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// fromLegacy reads the bytes that are no UTF-8 in the commonest code page. A
// file does not name its page; with another, names stay distinct and numbers right.
func fromLegacy(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(data[0]); r == utf8.RuneError {
				r = rune(data[0])
			}
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}

// clean drops the spaces and invisible marks around a cell.
func clean(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) })
}
