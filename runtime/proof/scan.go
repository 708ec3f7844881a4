package proof

import (
	"bytes"
	"math/big"
	"slices"
)

// scanner reads one line of JSON whose shape is known. encoding/json would take longer than the arithmetic.
type scanner struct {
	text []byte
	at   int
}

// peek skips spaces, and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return c
		}
	}
	return 0
}

func (s *scanner) expected(what string) {
	if s.peek(); s.at == len(s.text) {
		refuse("the line is cut off: expected %s", what)
	}
	refuse("expected %s at column %d", what, s.at+1)
}

// next passes c if it comes next, with no space before it.
func (s *scanner) next(c byte) bool {
	if s.at == len(s.text) || s.text[s.at] != c {
		return false
	}
	s.at++
	return true
}

func (s *scanner) take(c byte) bool { return s.peek() == c && s.next(c) }

func (s *scanner) expect(c byte) {
	if !s.take(c) {
		s.expected(string(rune(c)))
	}
}

func (s *scanner) word(w string) bool {
	if s.peek(); !bytes.HasPrefix(s.text[s.at:], []byte(w)) {
		return false
	}
	s.at += len(w)
	return true
}

func (s *scanner) boolean() bool {
	value := s.word("true")
	if !value && !s.word("false") {
		s.expected("true or false")
	}
	return value
}

// quoted returns a string as it is written, with any escapes.
func (s *scanner) quoted() []byte {
	s.expect('"')
	start := s.at
	for ; s.at < len(s.text) && s.text[s.at] != '"'; s.at++ {
		if s.text[s.at] == '\\' && s.at+1 < len(s.text) {
			s.at++
		}
	}
	s.expect('"')
	return s.text[start : s.at-1]
}

// whole reads a JSON integer of at most the given size.
func (s *scanner) whole(limit int64) (n int64) {
	sign := int64(1)
	if s.next('-') {
		sign = -1
	}
	start := s.at
	for ; s.at < len(s.text) && isDigit(s.text[s.at]); s.at++ {
		if n = 10*n + int64(s.text[s.at]-'0'); n > limit {
			refuse("the integer at column %d passes the limit of %d", start+1, limit)
		}
	}
	if s.at == start {
		s.expected("an integer")
	}
	return sign * n
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (s *scanner) index() int {
	s.peek()
	return int(s.whole(maxIndex))
}

func (s *scanner) indices() []int { return list(s, (*scanner).index) }

// number reads "A", "A/B" or "ApE", which is A·2^E.
func (s *scanner) number() *number {
	s.expect('"')
	z, start := newNumber(), s.at
	negative := s.next('-')
	if s.digits(&z.top, start); negative {
		z.top.Neg(&z.top)
	}
	if s.next('p') {
		z.exp = int(s.whole(maxNumberBytes))
	} else if s.next('/') {
		bottom := &newNumber().top
		s.digits(bottom, start)
		require(bottom.Sign() > 0, "a denominator is zero")
		z.divide(bottom)
	}
	if !s.next('"') {
		s.expected(`"`)
	}
	return z
}

// digits reads a part of the number that begins at start.
func (s *scanner) digits(z *big.Int, start int) {
	const inWord = 19
	first, n := s.at, uint64(0)
	for ; s.at < len(s.text) && isDigit(s.text[s.at]); s.at++ {
		n = 10*n + uint64(s.text[s.at]-'0')
	}
	require(s.at-start <= maxNumberBytes, "a number passes the limit of 20000 characters")
	switch {
	case s.at == first:
		s.expected("a digit")
	case s.at-first <= inWord:
		z.SetUint64(n)
	default:
		z.SetString(string(s.text[first:s.at]), 10)
	}
}

func (s *scanner) monomial() monomial { return monomialOf(s.indices()...) }

func (s *scanner) term() term {
	s.expect('[')
	coefficient, variables := s.number(), make([]int, 0, 8)
	for len(variables) <= maxDegree && s.take(',') {
		variables = append(variables, s.index())
	}
	m := monomialOf(variables...)
	s.expect(']')
	return term{m, coefficient}
}

func (s *scanner) poly() poly { return gathered(list(s, (*scanner).term)) }

func (s *scanner) polys() []poly { return list(s, (*scanner).poly) }

func (s *scanner) numbers() []*number { return list(s, (*scanner).number) }

// comma passes the comma between the members of a tuple.
func (s *scanner) comma() *scanner {
	s.expect(',')
	return s
}

func list[T any](s *scanner, item func(*scanner) T) (items []T) {
	for s.expect('['); !s.take(']'); {
		if len(items) > 0 {
			s.comma()
		}
		items = append(items, item(s))
	}
	return items
}

// tuple makes a reader of a list of fixed length from that of its members.
func tuple[T any](members func(*scanner) T) func(*scanner) T {
	return func(s *scanner) T {
		s.expect('[')
		value := members(s)
		s.expect(']')
		return value
	}
}

// field reads the value of one key of an object into a T.
type field[T any] struct {
	key  string
	read func(*scanner, *T)
}

// object reads into target, and returns the keys that it met.
func object[T any](s *scanner, target *T, fields []field[T]) []string {
	keys := make([]string, 0, 8)
	for s.expect('{'); !s.take('}'); {
		if len(keys) > 0 {
			s.comma()
		}
		key := s.quoted()
		i := slices.IndexFunc(fields, func(f field[T]) bool { return f.key == string(key) })
		if i < 0 || slices.Contains(keys, fields[i].key) {
			refuse("the key %.40q is unknown, or given twice", key)
		}
		s.expect(':')
		fields[i].read(s, target)
		keys = append(keys, fields[i].key)
	}
	return keys
}

// record makes a reader of objects whose missing keys stand for false, 0 or an empty list.
func record[T any](fields ...field[T]) func(*scanner) T {
	return func(s *scanner) (value T) {
		object(s, &value, fields)
		return value
	}
}
