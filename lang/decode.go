package lang

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns source as UTF-8 with "\n" for each line end. Bytes of a legacy
// code page stay as they are, so that formatting cannot garble a comment.
func decode(source []byte) (string, error) {
	if len(source) > MaxSource {
		return "", fmt.Errorf("the source is larger than the limit of %d MiB", MaxSource>>20)
	}
	if wide := wideEncoding(source); wide != nil {
		var err error
		if source, err = wide.NewDecoder().Bytes(source); err != nil {
			return "", fmt.Errorf("cannot decode the text: %w", err)
		}
	}
	if before, _, found := bytes.Cut(source, []byte{0}); found {
		return "", fmt.Errorf("line %d has a NUL byte: this is a binary or damaged file, not the text of a model", 1+bytes.Count(before, []byte{'\n'}))
	}
	const byteOrderMark, dosEndOfFile = "\ufeff", "\x1a"
	text := strings.TrimSuffix(strings.TrimPrefix(string(source), byteOrderMark), dosEndOfFile)
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return text, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zeros beside the first character, which in a model is ASCII.
func wideEncoding(source []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(source, []byte(mark)) }
	switch {
	case len(source) < 2:
		return nil
	case starts("\xff\xfe\x00\x00"), bytes.HasPrefix(source[1:], []byte{0, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), source[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), source[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// legible returns text as valid UTF-8 for display, reading stray bytes in the commonest code page.
func legible(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
}
