package moment

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// negligibleMass is the eigenvalue, or variance, that counts as zero in a moment matrix on the unit box.
const negligibleMass = 1e-5

// Starts returns points from which a local solver may reach the minimizers: the
// atoms if the moments are flat, else the mean and a point to each side of it.
func (s Solution) Starts() [][]float64 {
	mean := s.Mean()
	offset := s.deviation(mean)
	if floats.Norm(offset, 2) == 0 {
		return [][]float64{mean}
	}
	if atoms := s.Atoms(); len(atoms) > 0 {
		return atoms
	}
	ahead, behind := slices.Clone(mean), slices.Clone(mean)
	floats.Add(ahead, offset)
	floats.Sub(behind, offset)
	if s.relaxation.symmetry.flips > 0 {
		return [][]float64{ahead, behind, mean}
	}
	return [][]float64{mean, ahead, behind}
}

// deviation sums the columns of the covariance's Cholesky factor: one standard
// deviation in every independent direction.
func (s Solution) deviation(mean []float64) []float64 {
	offset := make([]float64, len(mean))
	var columns [][]float64
	for v := range mean {
		column := make([]float64, len(mean))
		for w := v; w < len(mean); w++ {
			if moment, known := s.moment(poly.Power(v, 1).Mul(poly.Power(w, 1))); known {
				column[w] = moment - mean[v]*mean[w]
			}
			for _, earlier := range columns {
				column[w] -= earlier[v] * earlier[w]
			}
		}
		if column[v] > negligibleMass {
			floats.Scale(1/math.Sqrt(column[v]), column)
			floats.Add(offset, column)
			columns = append(columns, column)
		}
	}
	return offset
}

// Atoms returns all the minimizers if a truncation of the moment matrix is
// flat: rank M(t) = rank M(t+1). They are approximate, and need polishing.
func (s Solution) Atoms() [][]float64 {
	r := s.relaxation
	if r.Shape == Lean || len(r.cliques) != 1 {
		return nil
	}
	var previous *mat.Dense
	for degree := 0; degree <= r.Order; degree++ {
		whitening := s.whitening(Monomials(r.cliques[0], degree))
		if whitening == nil {
			return nil
		}
		if previous != nil && previous.RawMatrix().Cols == whitening.RawMatrix().Cols {
			return s.diagonalise(Monomials(r.cliques[0], degree-1), previous)
		}
		previous = whitening
	}
	return nil
}

// matrix returns the moments of shift times the products of the basis.
func (s Solution) matrix(basis []poly.Monomial, shift poly.Monomial) *mat.SymDense {
	m := mat.NewSymDense(len(basis), nil)
	for i, a := range basis {
		for j, b := range basis[:i+1] {
			moment, _ := s.moment(a.Mul(b).Mul(shift))
			m.SetSym(i, j, moment)
		}
	}
	return m
}

// whitening returns V, with as many columns as the moment matrix M has rank, such that VᵀMV = I.
func (s Solution) whitening(basis []poly.Monomial) *mat.Dense {
	var eigen mat.EigenSym
	if !eigen.Factorize(s.matrix(basis, poly.Monomial{}), true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	first := slices.IndexFunc(values, func(value float64) bool { return value > negligibleMass })
	if first < 0 {
		return nil
	}
	v := mat.NewDense(len(basis), len(values)-first, nil)
	v.Apply(func(i, j int, _ float64) float64 { return vectors.At(i, first+j) / math.Sqrt(values[first+j]) }, v)
	return v
}

// diagonalise reads the atoms from the common eigenvectors of the operators
// that multiply by each variable (Henrion and Lasserre, 2005).
func (s Solution) diagonalise(basis []poly.Monomial, whitening *mat.Dense) [][]float64 {
	variables, rank := s.relaxation.cliques[0], whitening.RawMatrix().Cols
	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // a fixed seed keeps runs repeatable
	operators, mixture := make([]mat.Dense, len(variables)), mat.NewDense(rank, rank, nil)
	for i, v := range variables {
		operators[i].Product(whitening.T(), s.matrix(basis, poly.Power(v, 1)), whitening)
		floats.AddScaled(mixture.RawMatrix().Data, random.Float64()+0.1, operators[i].RawMatrix().Data)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(rank, mixture.RawMatrix().Data), true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	atoms := make([][]float64, rank)
	for k := range atoms {
		atoms[k] = make([]float64, len(s.relaxation.problem.Box))
		for i, v := range variables {
			atoms[k][v] = mat.Inner(vectors.ColView(k), &operators[i], vectors.ColView(k))
		}
	}
	return atoms
}
