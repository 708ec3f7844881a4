package local

import "github.com/blv-lang/blv/runtime/internal/scaled"

// function is a polynomial laid out for many evaluations. Each term lists its variables, with repeats.
type function struct {
	coefficients []float64
	ends         []int32 // of each term, in variables
	variables    []int32
}

func functionOf(p scaled.Poly) function {
	f := function{coefficients: make([]float64, len(p)), ends: make([]int32, len(p)), variables: make([]int32, 0, 2*len(p))}
	for i, t := range p {
		for v, e := range t.Monomial.Factors() {
			for range e {
				f.variables = append(f.variables, int32(v))
			}
		}
		f.coefficients[i], f.ends[i] = t.Coefficient, int32(len(f.variables))
	}
	return f
}

func (f function) at(x []float64) (sum float64) {
	start := int32(0)
	for i, product := range f.coefficients {
		for _, v := range f.variables[start:f.ends[i]] {
			product *= x[v]
		}
		sum, start = sum+product, f.ends[i]
	}
	return sum
}

// differentiate adds the gradient to one vector, and weight times the Hessian to a matrix stored by rows.
func (f function) differentiate(x, gradient, hessian []float64, weight float64) {
	var buffer [8]float64
	start, after, n := int32(0), buffer[:0], int32(len(x))
	for i, before := range f.coefficients {
		factors := f.variables[start:f.ends[i]]
		start = f.ends[i]
		// after[k] is the product of the factors past the k-th.
		after = append(after[:0], make([]float64, len(factors))...)
		for k, product := len(factors)-1, 1.0; k >= 0; k-- {
			after[k], product = product, product*x[factors[k]]
		}
		for k, v := range factors {
			gradient[v] += before * after[k]
			between := weight * before
			for l := k + 1; l < len(factors); l++ {
				w, entry := factors[l], between*after[l]
				hessian[v*n+w] += entry
				hessian[w*n+v] += entry
				between *= x[w]
			}
			before *= x[v]
		}
	}
}
