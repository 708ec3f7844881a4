package proof_test

import "testing"

func TestCurvesWithADenominator(t *testing.T) {
	const holds, falls, positive = "do not show that it holds", "does not improve without limit", "positive constant term and no negative"
	runScripts(t, "upper {\n var x\n var r\n var n integer\n minimize -x\n subject to\n r*x == 1\n r <= 1\n}", "", []scripted{
		{`curve:[|v3 + 1|,|v4|,|0|] denominator:|v3 + 1|; done:true`, ""},
		{`curve:[|(v3 + 1)^2*v4|,|v4|,|0|] denominator:|v3 + 1|; done:true`, ""},
		{`curve:[|v3 + 1|,|v4|,|0|] denominator:|v3 + 2|`, holds},
		{`curve:[|v3 + 1/2|,|v4|,|0|] denominator:|v3 + 1/2|`, holds},
		{`curve:[|v3 + 1|,|v4|,|0|]`, holds},
		{`curve:[|v3 + 1|,|v5|,|0|] denominator:|v3 + 1|`, "other than t and s"},
		{`curve:[|v3 + 1|,|v4|,|v4|] denominator:|v3 + 1|`, "n is not whole"},
		{`curve:[|v3|,|v4|,|0|] denominator:|v3|`, positive},
		{`curve:[|1 - v3|,|v4|,|0|] denominator:|1 - v3|`, positive},
		{`curve:[|1 + v4|,|v4|,|0|] denominator:|1 + v4|`, positive},
		{`point:["1","1","0"] denominator:|1|`, "stands alone"},
	})
	runScripts(t, "upper {\n var x\n minimize -x\n}", "", []scripted{
		{`curve:[|v1^2*v2|] denominator:|v1 + 1|; done:true`, ""},
		{`curve:[|v1*v2|] denominator:|v1 + 1|; done:true`, falls},
		{`curve:[|v1^3*v2^2|] denominator:|v1^2 + 1|; done:true`, falls},
	})
	// The reply 1/x is best: the follower's constraint and its loss are both (t + 1)·y - 1.
	runScripts(t, "upper {\n var x\n minimize -x\n}\nlower {\n var y\n minimize y\n subject to\n x*y >= 1\n}", "", []scripted{
		{`curve:[|v2 + 1|,|v3|] denominator:|v2 + 1|; proof:"reply" follower:0 variables:[1]; 0 constraint index:0; end:[0]; done:true`, ""},
		{`curve:[|v2 + 1|,|2*v3|] denominator:|v2 + 1|; proof:"reply" follower:0 variables:[1]; 0 constraint index:0; end:[0]`, "must be at least 0"},
		{`curve:[|v2 + 1|,|v3|] denominator:|v2 + 1|; proof:"reply" follower:0 variables:[1]; 0 constraint index:-2`, "no such constraint"},
	})
}

func TestTheCostOfRepliesThatAreNoWorse(t *testing.T) {
	const (
		source  = "upper {\n var x\n minimize y^2 + z^2 - x\n}\nlower {\n var y\n var z\n minimize y^2 + z^2\n}"
		noWorse = `; 0 constraint index:-2; end:[0]`
		opening = `curve:[|v3|,|1|,|0|]; proof:"compact" variables:[1] radius:|1|` + noWorse + `; proof:"compact" variables:[2] radius:|0|` + noWorse + `; `
		both    = `proof:"costs" variables:[1,2] margin:`
		spare   = `; 0 constraint index:-2; 1 constraint index:-1; 2 combine poly:|v3/2| is:">=" ranges:[1]; `
		depends = "no proof shows what it costs"
	)
	runScripts(t, source, opening, []scripted{
		{both + `|0|` + noWorse + `; done:true`, ""},
		{both + `|v3/2|` + spare + `end:[0,2]; done:true`, ""},
		{both + `|v3|` + spare + `end:[0,2,2]; done:true`, "does not improve without limit"},
		{both + `|-1|` + noWorse, "must be at least 0"},
		{both + `|y|`, "other than t"},
		{`done:true`, depends},
		{`proof:"costs" variables:[1] margin:|0|` + noWorse + `; done:true`, depends},
	})
	runScripts(t, source, "", []scripted{
		{`curve:[|v3|,|1|,|0|]; proof:"compact" variables:[1] radius:|1/2|` + noWorse, "must be at least 0"},
		{`point:["0","0","0"]; ` + both + `|0|`, "after a curve"},
	})
}

func TestTheViewFromAfar(t *testing.T) {
	const (
		source = "upper {\n var x\n minimize -x\n subject to\n y >= 0\n}\nlower {\n var y\n var n integer\n minimize y + n^2\n subject to\n y >= x\n}"
		admits = `proof:"admits" variables:[1] constraint:0 side:1 scales:`
		scale  = "a scale must be"
	)
	// With y = 2t + 2 + (t + 1)·u, the two constraints are 2 + u ≥ 0 and 1 + u ≥ 0.
	runScripts(t, source, `curve:[|v3 + 1|,|2*v3 + 2|,|0|]; `, []scripted{
		{admits + `[|v3 + 1|]; 0 constraint index:1; 1 combine poly:|y + 1| is:">=" rows:[[0,"1"]]; end:[1]`, ""},
		{admits + `[|1|]; 0 constraint index:1; 1 combine poly:|v3*y + 1| is:">=" rows:[[0,"1"]]; 2 constraint index:-3; 3 combine poly:|1 - v3| is:">=" rows:[[2,"1"]]; end:[1]`, ""},
		{admits + `[|v3|]`, scale},
		{admits + `[|1 - v3|]`, scale},
		{admits + `[|1 + y|]`, scale},
		{admits + `[]`, "one scale for each"},
		{`proof:"admits" variables:[1] constraint:0 side:1; 0 constraint index:-3`, "no such constraint"},
		{`proof:"compact" variables:[2] radius:|1| scales:[|2|]`, "of an integer must be 1"},
		{`proof:"reply" follower:0 variables:[1] scales:[|1|]`, "does not belong"},
	})
}
