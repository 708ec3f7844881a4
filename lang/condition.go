package lang

// expr parses a sum, or a choice between sums.
func (p *exprParser) expr() Expr {
	start := p.here()
	return p.choice(start, p.sum())
}

// choice parses the "if … else …" that may follow then.
func (p *exprParser) choice(start node, then Expr) Expr {
	if _, isRange := then.(*Range); isRange || !p.sees("if") {
		return then
	}
	word, depth := posOf(*p.tokens.Next()), p.depth
	p.deepen()
	c := &Choice{node: start, Then: then, If: p.condition()}
	if p.err == nil && (p.tokens.Peek().EOF() || p.sees("for", ")", "]", ",")) {
		p.err = &mistake{word, `this "if" has no "else"`, "write a if n > 2 else b; to leave out terms or constraints, put the condition after a loop: for i in 1..n if i != 2"}
	}
	p.expect("else")
	c.Else, p.depth = p.expr(), depth
	return c
}

// condition also takes a bare sum, since "(" may open either.
func (p *exprParser) condition() Expr { return p.joined("or", p.conjunction) }

func (p *exprParser) conjunction() Expr { return p.joined("and", p.negation) }

func (p *exprParser) joined(word string, operand func() Expr) Expr {
	start, first := p.here(), operand()
	if !p.sees(word) {
		return first
	}
	all := &Logic{start, word == "and", []Expr{first}}
	for p.accept(word) {
		all.Operands = append(all.Operands, operand())
	}
	return all
}

func (p *exprParser) negation() Expr {
	start, negated := p.here(), false
	for p.accept("not") {
		negated = !negated
	}
	if negated {
		return &Not{start, p.comparison()}
	}
	return p.comparison()
}

func (p *exprParser) comparison() Expr {
	start, first := p.here(), p.sum()
	var links []Comparison
	for p.sees("<=", ">=", "==", "<", ">", "!=") {
		t := *p.tokens.Next()
		links = append(links, Comparison{Relation{node{posOf(t)}, t.Value}, p.sum()})
	}
	if links == nil {
		return first
	}
	return &Compare{start, first, links}
}
