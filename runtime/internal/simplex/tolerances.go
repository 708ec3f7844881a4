package simplex

// All tolerances apply to the scaled program, whose coefficients are near 1.
const (
	// tightTolerance is the violation of a bound, or of a reduced cost's sign,
	// that counts as none. A solve that cannot settle at it loosens it by
	// steps, as far as looseTolerance.
	tightTolerance = 1e-9
	looseTolerance = 1e-6

	// negligible is the size below which a solve's result is taken for the
	// residue of a cancellation, and dropped to keep vectors sparse.
	negligible = 1e-14

	// roundoff, times the size of a sum's terms, is the error expected of it.
	roundoff = 1e-14

	// zeroPivot is the least entry that a ratio test sees. One below
	// smallPivot is taken only from fresh factors, when nothing else is left.
	zeroPivot  = 1e-11
	smallPivot = 1e-6

	// singularPivot is the least pivot of a factorization.
	singularPivot = 1e-12

	// pivotThreshold is the least ratio of an LU pivot to its column's largest
	// entry: it limits growth, and leaves a choice for sparsity.
	pivotThreshold = 0.1

	// pivotMismatch is the relative difference between a pivot computed by row
	// and by column at which the factors are no longer believed.
	pivotMismatch = 1e-7

	// residualLimit is the relative residual at which updated factors are renewed.
	residualLimit = 1e-10

	// far is the size of a bound at which a variable would swamp the digits of
	// the others. A variable rests there only if the objective drives it there.
	far = 1e7

	// perturbation is the relative change of costs or bounds that breaks ties.
	// It must stand well clear of tightTolerance.
	perturbation = 1e-7
)
