package solving

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime"
)

// Number is written in full precision, or as null if it is not known or not finite.
type Number float64

// Known reports whether n is finite.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON writes the number.
func (n Number) MarshalJSON() ([]byte, error) {
	switch {
	case !n.Known():
		return []byte("null"), nil
	case n == 0:
		return []byte("0"), nil // never -0
	}
	return json.Marshal(float64(n))
}

// Values are written as an object in their own order, and as null if nil.
type Values []runtime.Value

// MarshalJSON writes a scalar as a number, a vector as an array, and a matrix as an array of rows.
func (values Values) MarshalJSON() ([]byte, error) {
	return object(values, func(v runtime.Value) []Number {
		numbers := make([]Number, len(v.Elements))
		for i, e := range v.Elements {
			numbers[i] = Number(e)
		}
		return numbers
	})
}

// Fractions are written like Values, with each exact element as a string such as "-3/4".
type Fractions []runtime.Value

// MarshalJSON writes the object.
func (values Fractions) MarshalJSON() ([]byte, error) {
	return object(values, func(v runtime.Value) []string { return append([]string{}, v.Fractions...) })
}

func object[Element Number | string](values []runtime.Value, elements func(runtime.Value) []Element) ([]byte, error) {
	if values == nil {
		return []byte("null"), nil
	}
	text := []byte{'{'}
	for i, v := range values {
		name, err := json.Marshal(v.Name)
		if err != nil {
			return nil, err
		}
		value, err := shaped(v, elements(v))
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(append(text, name...), ':'), value...)
	}
	return append(text, '}'), nil
}

func shaped[Element Number | string](v runtime.Value, elements []Element) ([]byte, error) {
	switch {
	case v.Columns > 0 && len(elements) > 0:
		return json.Marshal(slices.Collect(slices.Chunk(elements, v.Columns)))
	case !v.Vector && len(elements) == 1:
		return json.Marshal(elements[0])
	}
	return json.Marshal(elements)
}
