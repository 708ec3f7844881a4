package bytecode

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// Limits on a number that is set when running, which keep it inside the range
// of floating point and quick to read.
const (
	maxExponent   = 300
	maxNumberText = 1000
)

var errShape = errors.New("the value has the wrong shape")

// Bind returns the value of every parameter element, indexed by its variable
// number less FirstParameter. A parameter that set names takes that value, read
// exactly: "6", "-0.1", "1e-3", "1/3", "[1, 2, 4]" or "[[1, 0], [0, 1]]". The
// others keep their defaults. A name such as "cost[2]" or "A[1,2]" sets one
// element, after any value for the whole. Bind reads no file: see [Model.ValueFromCSV].
func (m *Model) Bind(set map[string]string) ([]poly.Rat, error) {
	var values []poly.Rat
	for _, p := range m.Parameters {
		values = append(values, p.Default...)
	}
	// A name sorts before the names of its elements.
	for _, name := range slices.Sorted(maps.Keys(set)) {
		target, err := m.target(name)
		if err != nil {
			return nil, err
		}
		elements, err := readValue(set[name], target.Shape)
		if errors.Is(err, errShape) {
			return nil, fmt.Errorf("parameter %s: %w: it must be %s; %s", name, err, target.shapeName(), m.parameterList())
		}
		if err != nil {
			return nil, fmt.Errorf("parameter %s: %w", name, err)
		}
		copy(values[target.First:], elements)
	}
	return values, nil
}

// target returns the parameter of a name, or one element as a scalar parameter.
func (m *Model) target(name string) (Parameter, error) {
	stem, indices, indexed := strings.Cut(name, "[")
	i := slices.IndexFunc(m.Parameters, func(p Parameter) bool { return p.Name == stem })
	if i < 0 {
		return Parameter{}, fmt.Errorf("there is no parameter %q; %s", stem, m.parameterList())
	}
	p := m.Parameters[i]
	if !indexed {
		return p, nil
	}
	if len(p.Shape) == 0 {
		return p, fmt.Errorf("there is no element %s: %s is a number", name, stem)
	}
	indices, closed := strings.CutSuffix(indices, "]")
	fields := strings.Split(strings.ReplaceAll(indices, "][", ","), ",")
	element, found := 0, closed && len(fields) == len(p.Shape)
	for k := 0; found && k < len(fields); k++ {
		index, err := strconv.Atoi(strings.TrimSpace(fields[k]))
		element, found = element*p.Shape[k]+index-1, err == nil && within(index-1, p.Shape[k])
	}
	if !found {
		return p, fmt.Errorf("there is no element %s: %s is %s, from %s to %s", name, stem, p.shapeName(), p.elementName(0), p.elementName(len(p.Default)-1))
	}
	return Parameter{Name: name, First: p.First + element}, nil
}

func (m *Model) parameterList() string {
	if len(m.Parameters) == 0 {
		return "the model has no parameters"
	}
	entries := make([]string, len(m.Parameters))
	for i, p := range m.Parameters {
		entries[i] = fmt.Sprintf("%s (%s)", p.Name, p.shapeName())
	}
	return "the parameters are " + strings.Join(entries, ", ")
}

func (p Parameter) shapeName() string {
	switch len(p.Shape) {
	case 0:
		return "a number"
	case 1:
		return fmt.Sprintf("a vector of length %d", p.Shape[0])
	}
	return fmt.Sprintf("a %d by %d matrix", p.Shape[0], p.Shape[1])
}

// readValue returns the elements, by rows, of a value that must have the given shape.
func readValue(text string, shape []int) ([]poly.Rat, error) {
	text = strings.TrimSpace(text)
	if len(shape) == 0 {
		if strings.ContainsAny(text, "[]") {
			return nil, errShape
		}
		number, err := readQuotient(text)
		return []poly.Rat{number}, err
	}
	inner, opened := strings.CutPrefix(text, "[")
	inner, closed := strings.CutSuffix(inner, "]")
	items := splitItems(inner)
	if !opened || !closed || len(items) != shape[0] {
		return nil, errShape
	}
	var elements []poly.Rat
	for _, item := range items {
		row, err := readValue(item, shape[1:])
		if err != nil {
			return nil, err
		}
		elements = append(elements, row...)
	}
	return elements, nil
}

// splitItems cuts text at the commas outside brackets. A last comma is optional.
func splitItems(text string) (items []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '[':
			depth++
		case c == ']':
			depth--
		case c == ',' && depth == 0:
			items, start = append(items, text[start:i]), i+1
		}
	}
	if strings.TrimSpace(text[start:]) != "" {
		items = append(items, text[start:])
	}
	return items
}

func readQuotient(text string) (poly.Rat, error) {
	if len(text) > maxNumberText {
		return poly.Rat{}, fmt.Errorf("a number is longer than the limit of %d characters", maxNumberText)
	}
	top, bottom, divided := strings.Cut(strings.ReplaceAll(text, "−", "-"), "/")
	if !divided {
		bottom = "1"
	}
	numerator, err := readDecimal(top)
	if err != nil {
		return poly.Rat{}, err
	}
	denominator, err := readDecimal(bottom)
	if err != nil {
		return poly.Rat{}, err
	}
	if denominator.Sign() == 0 {
		return poly.Rat{}, fmt.Errorf("%q divides by zero", text)
	}
	value := numerator.Quo(denominator)
	if value.BitLen() > 64 && value.Abs().Cmp(poly.Int(10).Pow(maxExponent)) > 0 {
		return poly.Rat{}, fmt.Errorf("%q is beyond the limit of 1e%d", text, maxExponent)
	}
	return value, nil
}

func readDecimal(text string) (poly.Rat, error) {
	text = strings.TrimSpace(text)
	malformed := func() error { return fmt.Errorf("%q is not a number; write one as 6, -0.5, 1e-3 or 1/3", text) }
	// math/big would also read hexadecimal and underscores.
	if strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsDigit(c) && !strings.ContainsRune("+-.eE", c) }) {
		return poly.Rat{}, malformed()
	}
	if _, exponent, found := strings.Cut(strings.ToLower(text), "e"); found {
		// Atoi gives the nearest int where the exponent overflows, and 0 where it is malformed.
		if n, _ := strconv.Atoi(exponent); n < -maxExponent || n > maxExponent {
			return poly.Rat{}, fmt.Errorf("the exponent of %q is beyond the limit of %d", text, maxExponent)
		}
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return poly.Rat{}, malformed()
	}
	return poly.FromBig(value), nil
}
