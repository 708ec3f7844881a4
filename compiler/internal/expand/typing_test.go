package expand_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/blv-lang/blv/compiler/internal/expand"
	"github.com/blv-lang/blv/lang"
)

const (
	cleanUpper = `upper {
  var λ in [0, 2]
  maximize λ*sum(coût) - λ^2 - 1e-3*λ^10
}
`
	cleanLower = `lower {
  var coût[2] >= 0  # a comment
  minimize dot([1, λ], coût) + coût[1]^2
  subject to
    need: coût[1] + coût[2] == 1
    coût[i] <= 3 for i in 1..2
}
`
	clean = "# A model.\n" + cleanUpper + cleanLower
)

func TestAsPeopleType(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(replace("\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := meaning(mustExpand(t, clean, nil))
	for name, source := range map[string]string{
		"byte-order mark":      "\ufeff" + clean,
		"UTF-16LE":             encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":             encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE unmarked":    encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE unmarked":    encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":             encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"UTF-32BE":             encode(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
		"code page":            replace("a comment", "co\xfbt \x85 \x80"),
		"CRLF":                 replace("\n", "\r\n"),
		"CR":                   replace("\n", "\r"),
		"tabs":                 replace(" ", "\t"),
		"no-break spaces":      replace(" ", "\u00a0"),
		"zero-width spaces":    replace(" ", " \u200b"),
		"no final newline":     strings.TrimSpace(clean),
		"DOS end of file":      clean + "\x1a",
		"pasted":               replace("<=", "≤", ">=", "≥", "-", "−", "*", "×", "^2", "²", "^10", "¹⁰", " in ", " ∈ "),
		"dots":                 replace("*", "·"),
		"decomposed accents":   replace("var coût", "var cou\u0302t"),
		"= and **":             replace("==", "=", "^", "**"),
		"short words":          replace("minimize", "min", "maximize", "max", "subject to", "s.t."),
		"British":              replace("imize", "imise"),
		"colons":               replace("minimize", "min:", "maximize", "maximize:", "subject to", "subject to:"),
		"capitals":             replace("upper", "UPPER", "lower", "Lower", "var", "Var", "minimize", "MIN", "subject to", "Subject  To", " in ", " IN ", "for", "FOR", "sum", "SUM", "dot", "Dot"),
		"slashes":              replace("#", "//"),
		"lower first":          cleanLower + cleanUpper,
		"no subject to":        replace("subject to", ""),
		"subject to in line":   replace("\n  subject to\n", " s.t. "),
		"semicolons":           replace("]\n", "];\n", "== 1\n", "== 1; "),
		"brace on a new line":  replace(" {", "\n{"),
		"broken after symbols": replace("+ ", "+ # more\n\n", ", ", ",\n", "== ", "==\n", "need: ", "need:\n", "minimize ", "min\n"),
		"broken in brackets":   replace("(coût)", "(\ncoût\n)", "[0, 2]", "[0\n, 2\n+ 0,\n]"),
	} {
		t.Run(name, func(t *testing.T) {
			if got := meaning(mustExpand(t, source, nil)); got != want {
				t.Errorf("got\n%swant\n%s", got, want)
			}
			formatted, err := lang.Format("model.blv", []byte(source))
			if err != nil {
				t.Fatal(err)
			}
			if got := meaning(mustExpand(t, string(formatted), nil)); got != want {
				t.Errorf("formatting gives\n%s", formatted)
			}
		})
	}
}

func TestUnreadableText(t *testing.T) {
	for source, want := range map[string]string{
		"":                                "has no upper block",
		"upper { var co\xfbt }":           "model.blv:1:15: error: byte 0xFB is not UTF-8",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\r": "model.blv: error: line 3 has a NUL byte",
	} {
		if _, _, err := expand.Source(t.Context(), "model.blv", []byte(source), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}
