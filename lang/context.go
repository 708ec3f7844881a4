package lang

// The words that came after the first release are keywords only where a name
// could not stand. This file settles them, so that the grammar never looks ahead.

// inContext makes t a keyword if the token before it says so. That cannot wait
// for the statement's end, since a line goes on after a keyword.
func (s *splitter) inContext(t token) token {
	if t.Type != nameToken {
		return t
	}
	if s.count == 1 {
		_, opensBlock := spells(s.last, blockWords)
		if _, opensObjective := spells(s.last, objectiveWords); opensBlock || opensObjective {
			return t
		}
		if is(s.last, "for") && isWord(t, "all") {
			return asKeyword(t, "all")
		}
	}
	if !endsOperand(s.last) && !is(s.last, "integer", "binary") {
		return t
	}
	if keyword, found := spells(t, infixWords); found {
		return asKeyword(t, keyword)
	}
	return t
}

func asKeyword(t token, keyword string) token {
	t.Type, t.Value = keywordToken, keyword
	return t
}

// classify settles the tokens whose kind depends on the rest of their statement.
func classify(tokens []token) {
	if len(tokens) < 2 {
		return
	}
	first := &tokens[0]
	opensBlock := is(tokens[1], "{") || len(tokens) == 3 && tokens[1].Type == nameToken && is(tokens[2], "{")
	if keyword, found := spells(*first, blockWords); found && opensBlock {
		*first = asKeyword(*first, keyword)
	} else if keyword, found := spells(*first, objectiveWords); found && !hasRelation(tokens) {
		*first = asKeyword(*first, keyword)
	} else if first.Type == nameToken && is(tokens[1], ":") {
		first.Type = labelToken
	}
	afterIf, compares := false, first.Type != keywordToken
	for i, t := range tokens {
		switch {
		case is(t, "if", "where"):
			afterIf, compares = afterIf || t.Value == "if", true
		case compares && is(t, "="):
			tokens[i].Value = "=="
		case afterIf && isWord(t, "not") && i+1 < len(tokens) && (isAtom(tokens[i+1]) || is(tokens[i+1], "(", "[", "-", "+")):
			tokens[i] = asKeyword(t, "not")
		}
	}
}

// hasRelation reports whether a relation stands outside all brackets and conditions.
func hasRelation(tokens []token) bool {
	depth, inCondition := 0, false
	for _, t := range tokens {
		switch depth += bracketStep(t); {
		case depth > 0:
		case is(t, "if", "else"):
			inCondition = t.Value == "if"
		case isRelation(t) && !inCondition:
			return true
		}
	}
	return false
}
