package lang

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"
)

// scanner cuts text into tokens.
type scanner struct {
	text     string
	pos      lexer.Position
	exponent *token // owed after the "^" that a superscript stands for
}

func newScanner(text string) scanner {
	return scanner{text: text, pos: lexer.Position{Line: 1, Column: 1}}
}

func (s *scanner) rest() string { return s.text[s.pos.Offset:] }

// skip moves past n bytes of one line.
func (s *scanner) skip(n int) {
	s.pos.Column += utf8.RuneCountInString(s.rest()[:n])
	s.pos.Offset += n
}

// emit moves past n bytes, and returns the token that they spell.
func (s *scanner) emit(kind lexer.TokenType, n int, value string) token {
	t := token{Type: kind, Value: value, Pos: s.pos}
	s.skip(n)
	return t
}

// refuse moves past n bytes that spell no token.
func (s *scanner) refuse(n int, message, remedy string) (token, *mistake) {
	t := s.emit(nameToken, n, "")
	return t, &mistake{posOf(t), message, remedy}
}

// scan returns the next token. After a mistake it can go on.
func (s *scanner) scan() (token, *mistake) {
	if t := s.exponent; t != nil {
		s.exponent = nil
		return *t, nil
	}
	s.skip(span(s.rest(), isBlank))
	rest := s.rest()
	switch r, size := utf8.DecodeRuneInString(rest); {
	case rest == "":
		return lexer.EOFToken(s.pos), nil
	case r == '\n':
		t := s.emit(newlineToken, size, "\n")
		s.pos.Line, s.pos.Column = s.pos.Line+1, 1
		return t, nil
	case r == '#' || strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		return s.emit(commentToken, len(line), strings.TrimRightFunc(line, isBlank)), nil
	case isDigit(r) || r == '.' && startsWith(rest[1:], isDigit):
		return s.number(), nil
	case r == '.' && startsWith(rest[1:], isLetter):
		n := size + span(rest[size:], isWordPart)
		return s.emit(fieldToken, n, norm.NFC.String(rest[:n])), nil
	case isLetter(r):
		return s.word(), nil
	case isSuperscript(r):
		return s.superscript()
	case isQuote(r):
		return s.quoted(size)
	case r == '∈':
		return s.emit(keywordToken, size, "in"), nil
	default:
		return s.symbol(r, size)
	}
}

func (s *scanner) number() token {
	rest := s.rest()
	n := span(rest, isDigit)
	if strings.HasPrefix(rest[n:], ".") && !strings.HasPrefix(rest[n:], "..") {
		n += 1 + span(rest[n+1:], isDigit)
	}
	if startsWith(rest[n:], func(r rune) bool { return r == 'e' || r == 'E' }) {
		digits := n + 1
		if sign, size := utf8.DecodeRuneInString(rest[digits:]); sign == '+' || sign == '-' || sign == '−' {
			digits += size
		}
		if count := span(rest[digits:], isDigit); count > 0 {
			n = digits + count
		}
	}
	return s.emit(numberToken, n, strings.TrimSuffix(strings.Replace(rest[:n], "−", "-", 1), "."))
}

func (s *scanner) word() token {
	rest := s.rest()
	if n := subjectToLength(rest); n > 0 {
		return s.emit(keywordToken, n, subjectTo)
	}
	word := rest[:span(rest, isWordPart)]
	if keyword, found := reserved[strings.ToLower(word)]; found {
		return s.emit(keywordToken, len(word), keyword)
	}
	return s.emit(nameToken, len(word), norm.NFC.String(word))
}

// subjectToLength measures the "subject to" or "s.t." that starts text, with any colon after it.
func subjectToLength(text string) int {
	var n int
	switch {
	case hasPrefixFold(text, "s.t."):
		n = len("s.t.")
	case hasWord(text, "s.t"):
		n = len("s.t")
	case hasWord(text, "subject"):
		n = len("subject") + span(text[len("subject"):], isBlank)
		if !hasWord(text[n:], "to") {
			return 0
		}
		n += len("to")
	default:
		return 0
	}
	if gap := span(text[n:], isBlank); strings.HasPrefix(text[n+gap:], ":") {
		n += gap + 1
	}
	return n
}

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"

// superscript returns "^", and keeps the exponent for the next call.
func (s *scanner) superscript() (token, *mistake) {
	rest := s.rest()
	n := span(rest, isSuperscript)
	digits := strings.Map(func(r rune) rune {
		return rune("0123456789-"[utf8.RuneCountInString(superscripts[:strings.IndexRune(superscripts, r)])])
	}, rest[:n])
	after := strings.TrimLeftFunc(rest[n:], isBlank)
	switch {
	case strings.Contains(digits, "-"):
		return s.refuse(n, "a superscript cannot have a sign", "write x^-1, or 1/x")
	case strings.HasPrefix(after, "^") || strings.HasPrefix(after, "**") || startsWith(after, isSuperscript):
		return s.refuse(n, "a power of a superscript is ambiguous", "use brackets: (x^2)^3")
	}
	s.exponent = &token{Type: numberToken, Value: digits, Pos: s.pos}
	return s.emit(symbolToken, n, "^"), nil
}

const quotes = `"“”`

func (s *scanner) quoted(size int) (token, *mistake) {
	inside := s.rest()[size:]
	n := strings.IndexAny(inside, quotes+"\n")
	if n < 0 || inside[n] == '\n' {
		return s.refuse(size, "this quote is never closed", `close it on the same line: "costs.blv"`)
	}
	_, closingSize := utf8.DecodeRuneInString(inside[n:])
	return s.emit(stringToken, size+n+closingSize, `"`+inside[:n]+`"`), nil
}

func (s *scanner) symbol(r rune, size int) (token, *mistake) {
	rest := s.rest()
	if macro := rest[:size+span(rest[size:], isLetter)]; r == '@' && macros[macro] != "" {
		return s.refuse(len(macro), quote(macro)+" is JuMP's", macros[macro])
	}
	if r == utf8.RuneError && size == 1 {
		return s.refuse(size, fmt.Sprintf("byte 0x%02X is not UTF-8, and its code page is unknown", rest[0]), "save the file as UTF-8")
	}
	for _, n := range [...]int{min(3, len(rest)), min(2, len(rest)), size} {
		typed := rest[:n]
		if clean, found := symbols[typed]; found {
			return s.emit(symbolToken, n, clean), nil
		}
		if known, found := foreign[strings.ToLower(typed)]; found {
			return s.refuse(n, quote(typed)+" "+known.message, known.remedy)
		}
	}
	return s.refuse(size, fmt.Sprintf("unexpected character %#U", r), "")
}

// span returns the length of the longest prefix of text whose characters all pass.
func span(text string, passes func(rune) bool) int {
	for i, r := range text {
		if !passes(r) {
			return i
		}
	}
	return len(text)
}

func startsWith(text string, passes func(rune) bool) bool {
	r, size := utf8.DecodeRuneInString(text)
	return size > 0 && passes(r)
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}

func hasWord(text, word string) bool {
	return hasPrefixFold(text, word) && !startsWith(text[len(word):], isWordPart)
}

func isDigit(r rune) bool       { return '0' <= r && r <= '9' }
func isLetter(r rune) bool      { return r == '_' || unicode.IsLetter(r) }
func isQuote(r rune) bool       { return strings.ContainsRune(quotes, r) }
func isSuperscript(r rune) bool { return r >= utf8.RuneSelf && strings.ContainsRune(superscripts, r) }

func isWordPart(r rune) bool {
	return isLetter(r) || isDigit(r) || r >= utf8.RuneSelf && (unicode.IsMark(r) || '₀' <= r && r <= '₉')
}

// isBlank includes the invisible characters that pasting leaves behind.
func isBlank(r rune) bool {
	return r != '\n' && unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u2060' || r == '\u200e'
}
