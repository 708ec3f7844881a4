package proof_test

import (
	"testing"

	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

func claim(status, bound string) string {
	return `certificate:1 status:"` + status + `" bound:` + bound + ` gap:"1/100"; `
}

func TestClaims(t *testing.T) {
	const (
		bound  = `proof:"bound"; 0 constraint index:1; end:[0]; `
		empty  = `proof:"bound"; 0 assume poly:|x - 201|; 1 constraint index:1; 2 combine poly:|-1| is:">=" ranges:[0,1]; end:[2]; `
		done   = `done:true`
		inside = "does not belong here"
	)
	runScripts(t, "upper {\n var x in [0, 200]\n maximize x\n}", "", []scripted{
		{claim("optimal", `"200"`) + bound + `point:["199"]; ` + done, ""},
		{claim("optimal", `"200"`) + bound + `point:["198"]; ` + done, "further apart than the gap"},
		{claim("optimal", `"203"`) + bound + `point:["200"]; ` + done, "further apart than the gap"},
		{claim("optimal", `"199999999999999999999/1000000000000000000"`) + bound + `point:["199"]; ` + done, "only 200 is proved"},
		{claim("optimal", `null`) + bound + `point:["200"]; ` + done, "needs a point and a bound"},
		{claim("optimal", `"200"`) + bound + done, "needs a point and a bound"},
		{claim("optimal", `"200"`) + `point:["200"]; ` + done, "no proof of one"},
		{claim("feasible", `null`) + `point:["3"]; ` + done, ""},
		{claim("feasible", `null`) + bound + done, "needs a point"},
		{claim("infeasible", `null`) + empty + done, ""},
		{claim("infeasible", `null`) + bound + done, "needs a contradiction"},
		{claim("infeasible", `null`) + done, "needs a contradiction"},
		{claim("infeasible", `null`) + empty + `point:["3"]; ` + done, "and no point"},
		{claim("unknown", `"-5"`) + empty + done, ""},
		{claim("unbounded", `null`) + done, "needs a curve"},
		{claim("unbounded", `null`) + `point:["3"]; ` + done, "needs a curve"},

		{bound + `proof:"bound"`, inside},
		{`point:["3"]; proof:"bound"`, inside},
		{`point:["3"]; point:["3"]`, inside},
		{`point:["3"] curve:[]`, "stands alone"},
		{bound + `change:[]`, inside},
		{`proof:"reply" follower:0 variables:[0]`, inside},
		{`done:false`, inside},
		{`done:true; done:true`, "goes on after its last line"},
	})
	runScripts(t, "upper {\n var x >= 0\n maximize x\n}", "", []scripted{
		{claim("unbounded", `null`) + `curve:[|v1|]; ` + done, ""},
		{claim("feasible", `null`) + `curve:[|v1|]; ` + done, "needs a point"},
		{claim("unbounded", `"1"`) + `proof:"bound"; 0 assume poly:|1 - x|; end:[0]; curve:[|v1|]; ` + done, "and no bound"},
	})
}

func TestPointsMeetTheConstraintsAsWritten(t *testing.T) {
	const fails = "fails constraint"
	runScripts(t, "upper {\n var a\n var b\n var n integer\n minimize a\n subject to\n a >= 0\n b == 1000\n}", "", []scripted{
		{`point:["-1/1000000000","1000","2"]`, ""},
		{`point:["-1/999999999","1000","2"]`, fails + " 0"},
		{`point:["5","1000000002/1000000","2"]`, ""},
		{`point:["5","1000000003/1000000","2"]`, fails + " 1"},
		{`point:["5","999999997/1000000","2"]`, fails + " 1"},
		{`point:["5","1000","5/2"]`, "n is not whole"},
		{`point:["5","1000"]`, "2 values for 3 variables"},
		// A shift makes the terms large, and must not widen the tolerance.
		{`change:[[0,|a + 1e12|,|a - 1e12|]]; point:["-1000000000000","1000","0"]`, ""},
		{`change:[[0,|a + 1e12|,|a - 1e12|]]; point:["-1000000000001","1000","0"]`, fails + " 0"},
	})
}

func TestAPointIsExactOnlyWithNoViolationAndNoGain(t *testing.T) {
	m := infertest.New(t, "upper {\n var x >= 0\n minimize x\n}\nlower {\n var y >= 0\n minimize y\n}")
	for point, want := range map[[2]string]string{
		{"-1e-10", "0"}: `feasible - -1/10000000000 1/10000000000 0 false []`, {"0", "1e-7"}: `feasible - 0 0 1/10000000 false []`,
	} {
		at := m.Point(point[:]...)
		n := m.On(m.Statement().Replies(0, at)[0])
		report, err := m.Verify(m.Write(certificate.Claim{Status: "feasible", Curve: curveOf(at), Nested: []certificate.Nested{reply(n, onBox(n))}}))
		if err != nil || summary(report) != want {
			t.Errorf("at %v: got %v and %v, want %s", point, report, err, want)
		}
	}
}

func TestChanges(t *testing.T) {
	const mixes, fixed = "mixes in", "unknown, local or an integer"
	runScripts(t, game, "", []scripted{
		{`point:["0","0","0","0","2","0","1/2"]`, ""}, // a for-all's integer has no value to check
		{`change:[[1,|y + w|,|y - w|],[2,|w|,|w|]]; proof:"bound"; 0 constraint index:2; 1 combine poly:|y + w| is:">=" rows:[[0,"1"]]`, ""},
		{`change:[[1,|y + w|,|y + w|],[2,|w|,|w|]]`, "not inverse"},
		{`change:[[1,|y + w^2|,|y - w^2|],[2,|w|,|w|]]`, "not affine"},
		{`change:[[1,|y + w|,|y - w|]]`, mixes},
		{`change:[[1,|y + x|,|y - x|],[0,|x|,|x|]]`, mixes},
		{`change:[[1,|y|,|y|],[1,|y|,|y|]]`, "listed twice"},
		{`change:[[3,|k/2|,|2*k|]]`, fixed},
		{`change:[[5,|u/2|,|2*u|]]`, fixed},
		{`change:[[7,|v7|,|v7|]]`, fixed},
	})
}

func TestOnlyAnOwnersEqualityMakesABinary(t *testing.T) {
	source := "upper {\n var a\n var b\n var c\n var d\n minimize a\n subject to\n 3*a == 3*a^2\n y^2 == y\n b^2 >= b\n c^2 == 2*c\n d*c == c\n d^4 == d^2\n}\nlower {\n var y\n minimize y^2\n}"
	cases := []scripted{{`0 split poly:|a|; 2 round facts:[0]`, ""}}
	for _, name := range []string{"b", "c", "d", "y"} {
		cases = append(cases, scripted{`0 split poly:|` + name + `|; 2 round facts:[0]`, "integer variables"})
	}
	runScripts(t, source, `proof:"bound"; `, cases)
}

// Its variables are x, a, b and c; t is v4.
const replies = `upper {
  var x >= 0
  minimize -x
}
lower {
  var a in [0, 1]
  var b in [0, 1]
  var c >= 0
  minimize a + b + x*b*c
  subject to
    x*c <= 5 + x*a
}`

func TestReplies(t *testing.T) {
	const (
		ofC     = `proof:"reply" follower:0 variables:[3]; end:[]; `
		openA   = `proof:"reply" follower:0 variables:[1]; 0 constraint index:1; `
		ofB     = `proof:"reply" follower:0 variables:[2]; 0 constraint index:3; 1 combine poly:|b| is:">=" ranges:[0]; end:[1]; `
		origin  = `point:["0","0","0","0"]; `
		ranges  = origin + openA + `1 constraint index:2; `
		gains   = "may still gain"
		attains = `must cite the fact of "attained"`
		level   = "other than one limit on the objective"
	)
	runScripts(t, replies, "", []scripted{
		{origin + openA + `end:[0]; ` + ofB + ofC + `done:true`, ""},
		{origin + openA + `end:[0]; ` + ofB + `done:true`, "that c is a best reply"},
		{origin + ofB + `proof:"reply" follower:0 variables:[1,2]`, "an earlier proof"},
		{`point:["0","1/2000000","1/2000000","0"]; ` + openA + `end:[0]; ` + ofB + ofC + `done:true`, ""},
		{`point:["0","1/2000000","1/1999999","0"]; ` + openA + `end:[0]; ` + ofB + ofC + `done:true`, gains},
		{`point:["0","-1/1000000000","1000001/1000000000000","0"]; ` + openA + `end:[0]; ` + ofB + ofC + `done:true`, gains},
		{`point:["1","0","0","0"]; proof:"reply" follower:0 variables:[2]`, "a term of the follower's objective joins"},
		{`point:["1","0","0","0"]; proof:"reply" follower:0 variables:[2,3]`, "constraint 6 joins"},
		{origin + `proof:"reply" follower:0 variables:[0]`, "not a follower's"},
		{origin + `proof:"reply" follower:0 variables:[]`, "not a follower's"},
		{origin + `proof:"reply" follower:0 variables:[1,0]`, "not of one follower"},
		{origin + `proof:"reply" follower:1 variables:[1]`, "not that follower's"},
		{origin + `proof:"best"`, "does not belong"},
		{origin + `proof:"compact" variables:[1] radius:|1|`, "after a curve"},
		{origin + `proof:"admits" variables:[1] constraint:0 side:1`, "after a curve"},

		{origin + openA + `1 constraint index:3`, "no such constraint"},
		{origin + openA + `1 constraint index:0`, "no such constraint"},
		{origin + openA + `1 constraint index:-1`, "no such constraint"},
		{origin + openA + `1 split poly:|x|`, missingVariable},
		{origin + openA + `1 assume poly:|a - 1|`, "may assume nothing"},

		{ranges + `2 attained ranges:[0,1]; 3 exchange follower:0 variables:[1] values:[|0|] facts:[2]`, ""},
		{ranges + `2 attained ranges:[0,1]; 3 exchange follower:0 variables:[2] values:[|0|] facts:[2]`, "not the follower's"},
		{ranges + `2 attained ranges:[0,1]; 3 exchange follower:0 variables:[1] values:[|0|]`, attains},
		{ranges + `2 stationary follower:0 variables:[1] normalised:[] weights:[]`, attains},
		{ranges + `2 curvature follower:0 variables:[1] values:[|0|] facts:[0]`, attains},
		{ranges + `2 attained ranges:[0,1]; 3 attained ranges:[0,1]`, "once"},
		{ranges + `2 attained ranges:[0]`, "on both sides"},
		{ranges + `2 attained ranges:[1]`, "on both sides"},
		{ranges + `2 split poly:|7 - a|; 4 attained ranges:[0,2]; end:[4]`, "only in one case"},
		{ranges + `2 split poly:|a - 1/2|; 4 attained ranges:[2,1]`, level},
		{ranges + `2 split poly:|a - 1/2|; 4 split poly:|7 - a| facts:[2]; 6 attained ranges:[2,4]`, level},
	})
}

func TestForAlls(t *testing.T) {
	const (
		source = "upper {\n var x\n var w\n minimize w\n subject to\n for all u in [0, x] {\n w >= u\n u*(x - 1) == 0\n }\n}"
		first  = `proof:"forall" forall:0 body:0 side:1; 0 constraint index:1; end:[0]; `
		above  = `proof:"forall" forall:0 body:1 side:1; end:[]; `
		below  = `proof:"forall" forall:0 body:1 side:-1; end:[]; `
		point  = `point:["1","1","0"]; `
	)
	runScripts(t, source, "", []scripted{
		{point + first + above + below + `done:true`, ""},
		{point + first + above + `done:true`, "missing for constraint 1"},
		{point + first + below + `done:true`, "missing for constraint 1"},
		{point + above + below + `done:true`, "missing for constraint 0"},
		{`point:["1","999999999/1000000000","0"]; ` + first + above + below + `done:true`, ""},
		{`point:["1","999999998/1000000000","0"]; ` + first[:len(first)-2], "may fail the for-all"},
		{`point:["-1","0","0"]; proof:"forall" forall:0 body:1 side:1; 0 constraint index:0; 1 constraint index:1; 2 combine poly:|-1| is:">=" ranges:[0,1]; end:[2]`, ""},
		{point + `proof:"forall" forall:0 body:0 side:-1`, "the side must be"},
		{point + `proof:"forall" forall:0 body:1 side:0`, "the side must be"},
		{point + `proof:"forall" forall:1 body:0 side:1`, "no such for-all"},
		{point + `proof:"forall" forall:-1 body:0 side:1`, "no such for-all"},
		{point + `proof:"forall" forall:0 body:2 side:1`, "no such constraint"},
		{point + `proof:"forall" forall:0 body:-1 side:1`, "no such constraint"},
		{point + `proof:"forall" forall:0 body:0 side:1; 0 instance forall:0 variables:[2] values:[|0|]`, "no such for-all"},
		{`curve:[|-1|,|0|,|0|]; proof:"forall" forall:0 body:1 side:1; 0 constraint index:0; 1 constraint index:1; 2 combine poly:|-1| is:">=" ranges:[0,1]; end:[2]`, ""},
		{`curve:[|1|,|1 - 1e-20|,|0|]; ` + first[:len(first)-2], "must be at least 0"},
	})
}

func TestCurves(t *testing.T) {
	const holds, falls = "do not show that it holds", "does not improve without limit"
	runScripts(t, "upper {\n var x\n var z\n var n integer\n minimize -x\n subject to\n z >= 0\n n == z\n}", "", []scripted{
		{`curve:[|v3^2 - 9*v3|,|(v3^2 + v3)/2|,|(v3^2 + v3)/2|]; done:true`, ""},
		{`curve:[|v3|,|(v3^2 + 3*v3)/4|,|(v3^2 + 3*v3)/4|]`, "n is not whole"},
		{`curve:[|v3|,|5 - v3|,|5 - v3|]`, holds},
		{`curve:[|v3|,|1|,|1 + v3|]`, holds},
		{`curve:[|v3|,|-1e-30|,|0|]`, holds},
		{`curve:[|z|,|0|,|0|]`, "other than t"},
		{`curve:[|9*v3 - v3^2|,|0|,|0|]; done:true`, falls},
		{`curve:[|9|,|0|,|0|]; done:true`, falls},
	})
	runScripts(t, replies, "", []scripted{
		{`curve:[|v4|,|0|,|0|,|0|]; proof:"reply" follower:0 variables:[1,2,3]; 0 constraint index:-1; 1 round facts:[0]`, "integer variables"},
		{`curve:[|v4|,|1e-30|,|0|,|0|]; proof:"reply" follower:0 variables:[1,2,3]; 0 constraint index:1; 1 constraint index:3; 2 constraint index:5; 3 constraint index:-1;
		  4 combine poly:|a + b + v4*b*c| is:">=" ranges:[0,1,2,3]; end:[4]`, "must be at least 0"},
	})
}

func TestRepliesThatAreOnlyKnownToExist(t *testing.T) {
	model := func(objective, upper, more string) string {
		return "upper {\n var x\n minimize " + objective + "\n subject to\n x >= 0\n" + upper + "\n}\nlower first {\n var y\n minimize x*y^3 - y\n subject to\n y^2 <= 1\n}\n" + more
	}
	compact := func(curve, constraint string) string {
		return curve + `; proof:"compact" variables:[1] radius:|1|; 0 constraint index:` + constraint + `; end:[0]; `
	}
	const (
		curve  = `curve:[|v2 + 1|,|0|]`
		admits = "admits every reply"
		shared = "enters another follower's problem"
		above  = `proof:"admits" variables:[1] constraint:1 side:1; 0 constraint index:2; 1 constraint index:-1; 2 combine poly:|v2 + 1 - y^2| is:">=" rows:[[0,"1"],[1,"1"]]; end:[2]; `
	)
	runScripts(t, model("-x", "x >= y^2", ""), "", []scripted{
		{compact(curve, "2") + above + `done:true`, ""},
		{compact(curve, "2") + `done:true`, admits},
		{curve + `; ` + above + `done:true`, "that y is a best reply"},
		{curve + `; proof:"compact" variables:[1] radius:|y^2|`, "other than t"},
		{curve + `; proof:"compact" variables:[1] radius:|1/2|; 0 constraint index:2; end:[0]`, "must be at least 0"},
		{`curve:[|0|,|0|]; proof:"admits" variables:[1] constraint:1 side:1; 0 constraint index:2; end:[0]`, "must be at least 0"},
		{curve + `; proof:"admits" variables:[1] constraint:3 side:1`, "no such constraint"},
		{curve + `; proof:"admits" variables:[1] constraint:-1 side:1`, "no such constraint"},
	})
	runScripts(t, model("-x", "y^2 == 0", ""), compact(curve, "2"), []scripted{
		{`proof:"admits" variables:[1] constraint:1 side:1; 0 combine poly:|y^2| is:">="; end:[0]; done:true`, admits},
	})
	runScripts(t, model("y - x", "", ""), compact(curve, "1"), []scripted{{`done:true`, "the objective depends on a reply"}})

	const third, second = `curve:[|v3|,|0|,|0|]`, `proof:"reply" follower:1 variables:[2]; 0 combine poly:|z^2| is:">="; end:[0]; done:true`
	runScripts(t, model("-x", "", "lower second {\n var z\n minimize z^2\n}"), compact(third, "1"), []scripted{{second, ""}})
	runScripts(t, model("-x", "", "lower second {\n var z\n minimize z^2 + y*z\n}"), compact(third, "1"), []scripted{{second, shared}})
	runScripts(t, model("-x", "", "lower second {\n var z\n minimize z^2\n subject to\n z*y >= 0\n}"), compact(third, "1"), []scripted{{second, shared}})
	runScripts(t, model("-x", "for all u {\n u*y >= 0\n}", ""), compact(third, "1"), []scripted{
		{`proof:"forall" forall:0 body:0 side:1; end:[]; done:true`, shared},
	})
}
