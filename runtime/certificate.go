package runtime

import (
	"fmt"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// certify writes the proofs behind a claim.
func (r *run) certify(c claim, parts []tree.Result) error {
	count := len(r.Whole.Variables)
	out := &certificate.Claim{Status: string(c.status), Gap: r.Gap, Model: r.model, Parameters: r.parameters, Change: r.Change, Variables: count}
	for _, value := range c.changed {
		out.Curve = append(out.Curve, poly.Const(value))
	}
	for i, part := range parts {
		origin := r.Parts[i].Origin
		if c.bound != nil || (c.status == Infeasible && i == c.decisive) {
			out.Bounds = append(out.Bounds, certificate.Proof{Fact: part.Proof, Origin: origin})
		}
		var proofs []certificate.Nested
		if c.status == Unbounded && i == c.decisive {
			proofs, out.Denominator = part.Escape.Proofs, part.Escape.Denominator
			for n, v := range origin.Variables {
				out.Curve[v] = part.Escape.Curve[n]
			}
		} else if c.changed != nil {
			proofs = part.Best.Proofs
		}
		for _, proof := range proofs {
			out.Nested = append(out.Nested, proof.In(origin, count))
		}
	}
	if c.bound != nil {
		out.Bound = new(c.bound.Mul(poly.Int(int64(r.sense()))))
	}
	if c.restsOnRounding {
		out.Status, out.Curve = string(Unknown), nil
	}
	if err := certificate.Write(r.Certificate, out); err != nil {
		return fmt.Errorf("writing the certificate: %w", err)
	}
	return nil
}
