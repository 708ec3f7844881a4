package lang

import (
	"context"

	"github.com/alecthomas/participle/v2/lexer"
)

// splitter is the lexer that participle reads. It reports the end of input at
// the end of each statement; "{" ends one, and "}" and "subject to" are one each.
type splitter struct {
	ctx      context.Context
	scanner  scanner
	comments []token // all so far
	done     bool

	// The start of the next statement, once it has been scanned:
	held        token
	heldMistake *mistake

	// The statement so far:
	count       int
	first, last token
	end         lexer.Position
	open        []token // its unclosed brackets
	mistake     *mistake
}

// statement is the tokens of one statement, or else the first mistake in them.
type statement struct {
	lexer   *lexer.PeekingLexer
	tokens  []token // without the end of input
	mistake *mistake
}

// next returns the next statement, which has no tokens at the end of the text.
// The error is the context's.
func (s *splitter) next() (statement, error) {
	s.count, s.last, s.open, s.mistake = 0, token{}, s.open[:0], nil
	peeker, err := lexer.Upgrade(s)
	if err != nil {
		return statement{}, err
	}
	tokens := peeker.Range(0, lexer.RawCursor(s.count))
	if len(s.open) > 0 {
		bracket := s.open[len(s.open)-1]
		s.note(&mistake{posOf(bracket), "this " + quote(bracket.Value) + " is never closed", "add " + quote(closerOf(bracket))})
	}
	classify(tokens)
	return statement{peeker, tokens, s.mistake}, nil
}

// Next implements lexer.Lexer.
func (s *splitter) Next() (token, error) {
	const tokensBetweenPolls = 1 << 12
	if s.count%tokensBetweenPolls == 0 && s.ctx.Err() != nil {
		return token{}, s.ctx.Err()
	}
	if is(s.last, "{", "}", subjectTo) {
		return lexer.EOFToken(s.end), nil
	}
	t, ends := s.advance()
	if ends {
		return lexer.EOFToken(s.end), nil
	}
	t = s.inContext(t)
	if s.count++; s.count == 1 {
		s.first = t
	}
	s.last, s.end = t, s.scanner.pos
	s.trackBrackets(t)
	return t, nil
}

// advance returns the statement's next token, or reports that it has ended.
func (s *splitter) advance() (t token, ends bool) {
	for broken := false; !s.done; {
		t, wrong := s.scan()
		switch {
		case t.EOF():
			s.done = true
		case t.Type == commentToken:
			s.comments = append(s.comments, t)
		case t.Type == newlineToken:
			broken = true
		case is(t, ";") && s.count == 0:
		case is(t, ";") && len(s.open) == 0:
			return t, true
		case s.count > 0 && s.startsStatement(t, broken):
			s.held, s.heldMistake = t, wrong
			return t, true
		default:
			s.note(wrong)
			return t, false
		}
	}
	return token{}, true
}

func (s *splitter) scan() (token, *mistake) {
	if t := s.held; t.Type != 0 {
		s.held = token{}
		return t, s.heldMistake
	}
	return s.scanner.scan()
}

// startsStatement reports whether t, which may be the first on its line, is no part of the statement so far.
func (s *splitter) startsStatement(t token, firstOnLine bool) bool {
	switch {
	case is(t, "}", subjectTo):
		return true
	case !firstOnLine || is(t, "{") || is(s.first, "for") && isWord(t, "where"):
		return false
	case t.Type == keywordToken && !is(t, "for", "in"):
		return true
	}
	_, awaitsObjective := spells(s.last, objectiveWords)
	complete := endsOperand(s.last) || is(s.last, "integer", "binary")
	return len(s.open) == 0 && complete && (!awaitsObjective || s.count > 1)
}

func (s *splitter) trackBrackets(t token) {
	switch {
	case is(t, "(", "["):
		if s.open = append(s.open, t); len(s.open) > MaxNesting {
			s.mistake, s.done = tooDeep(posOf(t)), true
		}
	case is(t, ")", "]") && len(s.open) > 0:
		s.open = s.open[:len(s.open)-1]
	}
}

func (s *splitter) note(m *mistake) {
	if s.mistake == nil {
		s.mistake = m
	}
}

func closerOf(bracket token) string {
	if bracket.Value == "(" {
		return ")"
	}
	return "]"
}
