package mps

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

var (
	boundsWithValue    = []string{"UP", "LO", "FX", "UI", "LI"}
	boundsWithoutValue = []string{"FR", "MI", "PL", "BV", "SC"} // which may carry one all the same
)

// addBound reads a line of BOUNDS: a type, a set's name if any, a column and a value if any.
func (r *reader) addBound(words []string) error {
	kind, rest := strings.ToUpper(words[0]), words[1:]
	needsValue := slices.Contains(boundsWithValue, kind)
	if !needsValue && !slices.Contains(boundsWithoutValue, kind) {
		return fmt.Errorf("%.40q is no type of bound; the types are %s", words[0], strings.Join(slices.Concat(boundsWithValue, boundsWithoutValue), ", "))
	}
	set := ""
	if len(rest) == 3 || len(rest) == 2 && r.namesSet(rest, needsValue) {
		set, rest = rest[0], rest[1:]
	}
	if len(rest) == 0 || len(rest) > 2 || needsValue && len(rest) == 1 {
		return fmt.Errorf("a bound of type %s is a set's name, a column's name and a number", kind)
	}
	j, found := r.columnIndex[rest[0]]
	if !found {
		return fmt.Errorf("COLUMNS has no column %.40q", rest[0])
	}
	value, err := limit{infinite: 1}, error(nil)
	if len(rest) == 2 {
		value, err = readLimit(rest[1])
	}
	if err != nil || !r.counts(set) {
		return err
	}
	return r.columns[j].bound(kind, value, &r.bounded[j])
}

// namesSet tells a set and a column from a column and a value.
func (r *reader) namesSet(pair []string, needsValue bool) bool {
	_, firstIsColumn := r.columnIndex[pair[0]]
	_, secondIsColumn := r.columnIndex[pair[1]]
	return !firstIsColumn && (secondIsColumn || !needsValue) || secondIsColumn && !needsValue
}

func (c *column) bound(kind string, value limit, known *given) (err error) {
	switch kind {
	case "UP", "UI":
		if c.hi, err = value.end(1); value.value.Sign() < 0 && !known.lo {
			c.lo = nil // the format's rule for a negative upper bound alone
		}
	case "LO", "LI":
		c.lo, err = value.end(-1)
	case "FX":
		if c.lo, err = value.end(-1); err == nil {
			c.hi, err = value.end(1)
		}
	case "FR":
		c.interval = interval{}
	case "MI":
		c.lo = nil
	case "PL":
		c.hi = nil
	case "BV":
		c.interval = interval{new(poly.Rat), new(poly.Int(1))}
	case "SC":
		c.orZero = true
		if c.hi, err = value.end(1); value.value.Sign() == 0 {
			c.hi = nil
		}
	}
	c.integer = c.integer || kind == "UI" || kind == "LI" || kind == "BV"
	known.some, known.lo = true, known.lo || !slices.Contains([]string{"UP", "UI", "PL", "SC"}, kind)
	return err
}
