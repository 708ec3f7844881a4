package proof

import "slices"

// entry is a line of the file as it was read, with a field for every key that any line may have.
type entry struct {
	keys []string

	version    int
	status     string
	bound, gap *number
	model      *statement
	change     []replacement
	proof      string
	point      []poly // or the curve
	done       bool

	id                    int
	rule                  string
	facts, ranges         []int // facts also has those of an end
	poly                  poly  // or the radius, the margin or the denominator
	polys                 []poly
	numbers               []*number
	relation              relation
	index, follower       int
	body, side            int
	variables, normalised []int
	rows                  []row
	products              []product
	frame                 []axis
	frameText             []byte
}

// replacement gives an old variable in the new ones, and the new one of its number in the old.
type replacement struct {
	variable int
	old, new poly
}

// row is a fact with its weight.
type row struct {
	fact   int
	weight *number
}

// product is one of a combination's terms. A factor that is not given is empty.
type product struct {
	weight        *number
	facts         []int
	times, square poly
	basis         []monomial
	gram          [][]int64
	hasGram       bool
}

// axis writes a variable as centre + radius·t, where t takes the variable's number.
type axis struct {
	variable       int
	centre, radius *number
}

var entryFields = []field[entry]{
	{"id", func(s *scanner, e *entry) { e.id = s.index() }},
	{"rule", func(s *scanner, e *entry) { e.rule = s.name() }},
	{"poly", func(s *scanner, e *entry) { e.poly = s.poly() }},
	{"is", func(s *scanner, e *entry) { e.relation = s.relation() }},
	{"facts", func(s *scanner, e *entry) { e.facts = s.indices() }},
	{"ranges", func(s *scanner, e *entry) { e.ranges = s.indices() }},
	{"rows", func(s *scanner, e *entry) { e.rows = list(s, readRow) }},
	{"terms", func(s *scanner, e *entry) { e.products = list(s, readProduct) }},
	{"frame", func(s *scanner, e *entry) {
		start := s.at
		e.frame = list(s, readAxis)
		e.frameText = s.text[start:s.at]
	}},
	{"index", func(s *scanner, e *entry) { e.index = s.index() }},
	{"follower", func(s *scanner, e *entry) { e.follower = s.index() }},
	{"forall", func(s *scanner, e *entry) { e.index = s.index() }},
	{"variables", func(s *scanner, e *entry) { e.variables = s.indices() }},
	{"values", func(s *scanner, e *entry) { e.polys = s.polys() }},
	{"equations", func(s *scanner, e *entry) { e.polys = s.polys() }},
	{"radii", func(s *scanner, e *entry) { e.numbers = s.numbers() }},
	{"normalised", func(s *scanner, e *entry) { e.normalised = s.indices() }},
	{"weights", func(s *scanner, e *entry) { e.numbers = s.numbers() }},

	{"certificate", func(s *scanner, e *entry) { e.version = s.index() }},
	{"status", func(s *scanner, e *entry) { e.status = s.name() }},
	{"bound", func(s *scanner, e *entry) {
		if !s.word("null") {
			e.bound = s.number()
		}
	}},
	{"gap", func(s *scanner, e *entry) { e.gap = s.number() }},
	{"model", func(s *scanner, e *entry) { e.model = new(readModel(s)) }},
	{"change", func(s *scanner, e *entry) { e.change = list(s, readReplacement) }},
	{"proof", func(s *scanner, e *entry) { e.proof = s.name() }},
	{"constraint", func(s *scanner, e *entry) { e.index = s.index() }},
	{"body", func(s *scanner, e *entry) { e.body = s.index() }},
	{"side", func(s *scanner, e *entry) { e.side = s.index() }},
	{"radius", func(s *scanner, e *entry) { e.poly = s.poly() }},
	{"margin", func(s *scanner, e *entry) { e.poly = s.poly() }},
	{"scales", func(s *scanner, e *entry) { e.polys = s.polys() }},
	{"denominator", func(s *scanner, e *entry) { e.poly = s.poly() }},
	{"end", func(s *scanner, e *entry) { e.facts = s.indices() }},
	{"point", func(s *scanner, e *entry) { e.point = list(s, func(s *scanner) poly { return constant(s.number()) }) }},
	{"curve", func(s *scanner, e *entry) { e.point = s.polys() }},
	{"done", func(s *scanner, e *entry) { e.done = s.boolean() }},
}

var (
	readRow         = tuple(func(s *scanner) row { return row{s.index(), s.comma().number()} })
	readAxis        = tuple(func(s *scanner) axis { return axis{s.index(), s.comma().number(), s.comma().number()} })
	readReplacement = tuple(func(s *scanner) replacement { return replacement{s.index(), s.comma().poly(), s.comma().poly()} })

	readProduct = record([]field[product]{
		{"weight", func(s *scanner, p *product) { p.weight = s.number() }},
		{"facts", func(s *scanner, p *product) { p.facts = s.indices() }},
		{"times", func(s *scanner, p *product) { p.times = s.factor() }},
		{"square", func(s *scanner, p *product) { p.square = s.factor() }},
		{"basis", func(s *scanner, p *product) { p.basis = list(s, (*scanner).monomial) }},
		{"gram", func(s *scanner, p *product) { p.gram, p.hasGram = list(s, (*scanner).gramRow), true }},
	}...)

	readModel = record([]field[statement]{
		{"maximize", func(s *scanner, m *statement) { m.objective.maximize = s.boolean() }},
		{"objective", func(s *scanner, m *statement) { m.objective.poly = s.poly() }},
		{"variables", func(s *scanner, m *statement) { m.variables = list(s, readVariable) }},
		{"constraints", func(s *scanner, m *statement) { m.constraints = list(s, readConstraint) }},
		{"followers", func(s *scanner, m *statement) { m.followers = list(s, readObjective) }},
		{"forall", func(s *scanner, m *statement) { m.forAlls = list(s, readForAll) }},
		{"prices", func(s *scanner, m *statement) { m.prices = list(s, readPrice) }},
	}...)
	readVariable = record([]field[Variable]{
		{"name", func(s *scanner, _ *Variable) { s.quoted() }},
		{"owner", func(s *scanner, v *Variable) { v.Owner = s.index() }},
		{"integer", func(s *scanner, v *Variable) { v.Integer = s.boolean() }},
	}...)
	readConstraint = record([]field[constraint]{
		{"poly", func(s *scanner, c *constraint) { c.poly = s.poly() }},
		{"equality", func(s *scanner, c *constraint) { c.equality = s.boolean() }},
		{"owner", func(s *scanner, c *constraint) { c.owner = s.index() }},
	}...)
	readObjective = record([]field[objective]{
		{"maximize", func(s *scanner, o *objective) { o.maximize = s.boolean() }},
		{"objective", func(s *scanner, o *objective) { o.poly = s.poly() }},
	}...)
	readForAll = record([]field[forAll]{
		{"variables", func(s *scanner, all *forAll) { all.variables = s.indices() }},
		{"where", func(s *scanner, all *forAll) { all.where = list(s, readConstraint) }},
		{"body", func(s *scanner, all *forAll) { all.body = list(s, readConstraint) }},
	}...)
	readPrice = tuple(func(s *scanner) Price { return Price{s.index(), s.comma().index()} })
)

// name reads a word of the format, which is safe to print.
func (s *scanner) name() string {
	const longest = 20
	word := s.quoted()
	require(len(word) <= longest && !slices.ContainsFunc(word, func(c byte) bool { return c < 'a' || c > 'z' }), "expected a word of small letters")
	return string(word)
}

func (s *scanner) relation() relation {
	i := slices.Index(relationSigns[:], string(s.quoted()))
	require(i >= 0, `"is" must be ">=", ">" or "="`)
	return relation(i)
}

func (s *scanner) factor() poly {
	p := s.poly()
	require(len(p) > 0, "a term has the factor zero")
	return p
}

func (s *scanner) gramRow() []int64 {
	return list(s, func(s *scanner) int64 {
		s.peek()
		return s.whole(maxGramEntry)
	})
}

func (e *entry) read(text []byte) {
	s := &scanner{text: text}
	e.keys = object(s, e, entryFields)
	if s.peek(); s.at < len(text) {
		s.expected("the end of the line")
	}
}

func (e *entry) has(key string) bool { return slices.Contains(e.keys, key) }

// allow refuses a line that lacks a required key, or has one that is not optional either.
func (e *entry) allow(required []string, optional ...string) {
	for _, key := range required {
		if !e.has(key) {
			refuse("the key %q is missing", key)
		}
	}
	for _, key := range e.keys {
		if !slices.Contains(required, key) && !slices.Contains(optional, key) {
			refuse("the key %q does not belong here", key)
		}
	}
}

func (e *entry) only(keys ...string) { e.allow(keys) }
