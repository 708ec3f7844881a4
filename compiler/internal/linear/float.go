package linear

import "math"

// Floating point only guides the compiler's choices. Throughout, a product is
// rounded by float64() before it is added, so that no processor fuses the two and
// the choices are the same on all of them. That rules out gonum's kernels.

// Frame is orthonormal vectors.
type Frame [][]float64

// Add appends the unit vector along the part of v that is orthogonal to the frame,
// unless that part is less than the given share of v. It takes over v, and returns
// its coordinates in the new frame.
func (f *Frame) Add(v []float64, least float64) (coordinates []float64, independent bool) {
	whole := math.Sqrt(Dot(v, v))
	coordinates = make([]float64, len(*f)+1)
	for range 2 { // Gram-Schmidt is accurate when done twice
		for k, earlier := range *f {
			along := Dot(earlier, v)
			Subtract(v, along, earlier)
			coordinates[k] += along
		}
	}
	length := math.Sqrt(Dot(v, v))
	if !(length > least*whole) {
		return nil, false
	}
	for i := range v {
		v[i] /= length
	}
	coordinates[len(*f)] = length
	*f = append(*f, v)
	return coordinates, true
}

// Dot returns a·b, over the length of a.
func Dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}

// Subtract takes c·b from a.
func Subtract(a []float64, c float64, b []float64) {
	for i := range a {
		a[i] -= float64(c * b[i])
	}
}
