package lang

// Var declares a variable: a scalar, a vector of Size, or a matrix of Size rows
// and Columns. Its sizes and bounds may be nil. A statement with several names
// gives a Var for each.
type Var struct {
	node
	Name            *Name
	Size, Columns   Expr
	Integer, Binary bool
	In, Lo, Hi      Expr
}

// declaration is a var statement as it is written.
type declaration struct {
	node
	Groups []varGroup `parser:"'var' @@ (',' @@)*"`
}

// forAllHead is a ForAll as it is written, up to its brace.
type forAllHead struct {
	node
	Groups []varGroup    `parser:"'for' 'all':Keyword @@ (',' @@)*"`
	Where  []*Constraint `parser:"('where' @@ ((',' | 'and') @@)*)? '{'"`
}

// varGroup is the names that share a kind and bounds.
type varGroup struct {
	Names []shapedName `parser:"@@ (',' @@)*"`
	Kind  string       `parser:"@('integer' | 'binary')?"`
	In    Expr         `parser:"( 'in' @@"`
	Lo    Expr         `parser:"| '>=' @@"`
	Hi    Expr         `parser:"| '<=' @@ )?"`
}

type shapedName struct {
	Name    *Name `parser:"@@"`
	Size    Expr  `parser:"('[' @@"`
	Columns Expr  `parser:"(',' @@)? ']')?"`
}

func variablesOf(statement node, groups []varGroup) (all []*Var) {
	for _, g := range groups {
		for _, n := range g.Names {
			all = append(all, &Var{
				node: statement, Name: n.Name, Size: n.Size, Columns: n.Columns,
				Integer: g.Kind == "integer", Binary: g.Kind == "binary", In: g.In, Lo: g.Lo, Hi: g.Hi,
			})
		}
	}
	return all
}

func (h *forAllHead) statement() (Statement, *mistake) {
	if wrong := kindAsName(h.Groups); wrong != nil {
		return nil, wrong
	}
	for _, c := range h.Where {
		c.setPos(c.First.Pos())
		if !c.constrains() {
			return nil, &mistake{c.Pos(), notAConstraint, relations}
		}
		if len(c.Loops) > MaxNesting {
			return nil, tooDeep(c.Pos())
		}
	}
	return &ForAll{node: h.node, Variables: variablesOf(h.node, h.Groups), Where: h.Where}, nil
}

func (c *Constraint) constrains() bool {
	_, isCall := c.First.(*Call)
	return isCall || c.Comparisons != nil
}
