package simplex

// factors solve systems with the basis matrix B. Column p of B is that of the
// variable head[p].
type factors interface {
	// factor chooses as many independent columns among the candidates as it
	// can, completes them with logicals, and writes the basis to head.
	factor(a *matrix, candidates, head []int32)
	// solve replaces v by B⁻¹v.
	solve(v *vector)
	// solveTransposed replaces v by B⁻ᵀv.
	solveTransposed(v *vector)
	// entering is solve, for a column that may enter the basis.
	entering(v *vector)
	// leaving sets the zero vector v to row p of B⁻¹.
	leaving(p int32, v *vector)
	// update replaces column p, given the last results of entering and leaving.
	update(p int32, column, row *vector)
	// worn reports whether the updates have made factoring anew worth its cost.
	worn(updates int) bool
	// copyTo returns a copy, in the storage of dst if that is of the same kind.
	copyTo(dst factors) factors
}

// reuse returns f if it is a *T, and a new T otherwise.
func reuse[T any, P interface {
	*T
	factors
}](f factors) P {
	if same, ok := f.(P); ok {
		return same
	}
	return new(T)
}

// refactor factors the basis anew. The result depends only on which variables
// are basic. If they are too many, too few or dependent, it repairs the basis.
func (lp *LP) refactor() {
	if lp.a.small() {
		lp.factors = reuse[inverse](lp.factors)
	} else {
		lp.factors = reuse[lu](lp.factors)
	}
	lp.variables = lp.variables[:0]
	for j, s := range lp.state {
		if s == basic {
			lp.variables = append(lp.variables, int32(j))
			lp.state[j] = atZero
		}
	}
	lp.head = resized(lp.head, lp.m)
	lp.factors.factor(&lp.a, lp.variables, lp.head)
	for _, j := range lp.head {
		lp.state[j] = basic
	}
	lp.factored, lp.updates, lp.dualsExact = true, 0, false
}

// exchange makes q basic in place p, whose variable goes to the state given.
func (lp *LP) exchange(p, q int32, to state) {
	lp.rest(lp.head[p], to)
	lp.head[p], lp.state[q] = q, basic
	lp.factors.update(p, &lp.column, &lp.rho)
	lp.updates++
	lp.dualsExact = false
}
