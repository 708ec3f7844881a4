package proof_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// Its variables are x, z, n and m; t would be v4, and the first new one is v5.
const plain = `upper {
  var x in [1, 3]
  var z
  var n integer
  var m integer
  minimize x
  subject to
    z == 2*x
    2*n >= 1
    m == 1
}`

// The facts x - 1 ≥ 0, 3 - x ≥ 0 and z - 2x = 0.
const plainOpening = `proof:"bound"; 0 constraint index:0; 1 constraint index:1; 2 constraint index:2; `

const (
	missingVariable = "does not exist here"
	tooLow          = "may be as low as"
	noBound         = "no lower bound"
	notStrict       = "neither a term nor the residual is positive"
)

func TestStepsAndCases(t *testing.T) {
	runScripts(t, plain, plainOpening, []scripted{
		{`4 constraint index:0`, "its id must be 3"},
		{`3 constraint index:5`, "no such constraint"},
		{`3 constraint index:-1`, "no such constraint"},
		{`3 constraint`, `"index" is missing`},
		{`3 constraint index:0 poly:|x|`, `"poly" does not belong`},
		{`3 trust poly:|x|`, "no such rule"},
		{`3 round facts:[3]`, "cites fact 3, which does not come before it"},
		{`3 round facts:[-1]`, "does not come before it"},
		{`3 combine poly:|x| is:">=" rows:[[4,"1"]]`, "does not come before it"},
		{`3 combine poly:|x| is:">=" terms:[{weight:"1",facts:[3]}]`, "does not come before it"},
		{`3 combine poly:|x| is:">=" ranges:[3]`, "does not come before it"},
		{`3 round facts:[0,1]`, "must cite 1 facts"},
		{`done:true`, "expected a step"},

		{`3 split poly:|z|; 5 combine poly:|0| is:">" rows:[[3,"1"],[4,"1"]]`, "belongs to another case"},
		{`3 split poly:|z|; 5 combine poly:|-1| is:">=" ranges:[3,4] terms:[{weight:"1",facts:[3,3]}]`, "belongs to another case"},
		{`3 split poly:|z|; 5 split poly:|x| facts:[3]; 7 combine poly:|z - x| is:">" rows:[[3,"1"],[6,"1"],[0,"0"]]`, ""},
		{`3 split poly:|z|; 5 split poly:|x| facts:[3]; 7 combine poly:|x - z| is:">" rows:[[4,"1"],[5,"1"]]`, "belongs to another case"},
		{`3 split poly:|x - 2|; end:[3]`, "only in one case of a split"},
		{`3 split poly:|x - 2|; 5 combine poly:|x - 2| is:">=" ranges:[3]; end:[5]`, "only in one case of a split"},
		{`3 split poly:|x - 2|; 5 combine poly:|x - 2| is:">=" terms:[{weight:"1",facts:[3]}]; end:[5]`, "only in one case of a split"},
		{`3 split poly:|v5|`, missingVariable},
		{`3 split poly:|v4|`, missingVariable},
		{`end:[1]`, "do not add up"},
		{`end:[0,0]`, "do not add up"},
		{`end:[0] id:3`, "does not belong"},
	})
}

func TestDeepCasesAreToldApart(t *testing.T) {
	const deepest = 41
	opening := plainOpening + `3 split poly:|z|; `
	for id := 5; id <= deepest; id += 2 {
		opening += fmt.Sprintf(`%d split poly:|z| facts:[%d]; `, id, id-2)
	}
	citing := func(id int) string { return fmt.Sprintf(`%d split poly:|z| facts:[%d,%d]`, deepest+2, id, deepest) }
	var cases []scripted
	for id := 3; id < deepest; id += 2 {
		cases = append(cases, scripted{citing(id), ""}, scripted{citing(id + 1), "another case"})
	}
	runScripts(t, plain, opening, cases)
}

func TestJoin(t *testing.T) {
	const sides = `3 split poly:|z|; `
	// Each side restates a fact, with a premise of weight 0 to put it in that side's case.
	pair := func(a, b string) string {
		return sides + `5 combine ` + a + `,[3,"0"]]; 6 combine ` + b + `,[4,"0"]]; 7 join facts:[5,6]; `
	}
	const weak, strict, tight = `poly:|x| is:">=" rows:[[0,"1"]`, `poly:|x| is:">" rows:[[0,"1"]`, `poly:|x - 1| is:">=" rows:[[0,"1"]`
	const zero, above = `poly:|z - 2*x| is:"=" rows:[[2,"1"]`, `poly:|z - 2*x + 1| is:">" rows:[[2,"1"]`
	runScripts(t, plain, plainOpening, []scripted{
		{pair(tight, weak) + `8 combine poly:|x| is:">=" rows:[[7,"1"]]`, ""},
		{pair(tight, weak) + `8 combine poly:|x - 1| is:">=" rows:[[7,"1"]]`, tooLow},
		{pair(weak, tight) + `8 combine poly:|x - 1| is:">=" rows:[[7,"1"]]`, tooLow},
		{pair(tight, strict) + `8 combine poly:|x| is:">" rows:[[7,"1"]]`, ""},
		{pair(strict, strict) + `8 combine poly:|x| is:">" rows:[[7,"1"]]`, ""},
		{pair(strict, weak) + `8 combine poly:|x| is:">" rows:[[7,"1"]]`, notStrict},
		{pair(zero, zero) + `8 combine poly:|2*x - z| is:"=" rows:[[7,"-1"]]`, ""},
		{pair(zero, above) + `8 combine poly:|z - 2*x + 1| is:">" rows:[[7,"1"]]`, ""},
		{`3 split poly:|z - 2*x - 1|; 5 combine poly:|z - 2*x| is:"=" rows:[[2,"1"],[4,"0"]]; 6 join facts:[3,5]; 7 combine poly:|2*x - z| is:"=" rows:[[6,"-1"]]`, "negative weight"},
		{sides + `5 join facts:[3,4]`, "differ by more than a constant"},
		{sides + `5 join facts:[3,3]`, "not of the two cases"},
		{sides + `5 join facts:[0,0]`, "not of the two cases"},
		{sides + `5 join facts:[3,0]`, "not of the two cases"},
		{sides + `5 join facts:[3]`, "must cite 2"},
		{sides + `5 split poly:|-z - 1|; 7 join facts:[3,6]`, "not of the two cases"},
		{`3 split poly:|-x|; 5 combine poly:|-1| is:">=" rows:[[3,"1"],[0,"1"]]; 6 join facts:[4,5]; end:[6]`, ""},
		{`3 split poly:|1|; 5 join facts:[3,4]; end:[5]`, "do not add up"},
		{`3 split poly:|0|; 5 join facts:[3,4]; end:[5]`, "do not add up"},
	})
}

func TestCombine(t *testing.T) {
	const strictly = `3 combine poly:|x| is:">" ranges:[0]; `
	runScripts(t, plain, plainOpening, []scripted{
		{`3 combine poly:|z - 2| is:">=" rows:[[2,"1"]] ranges:[0]`, ""},
		{`3 combine poly:|z - 2 - 1e-60| is:">=" rows:[[2,"1"]] ranges:[0]`, tooLow},
		{`3 combine poly:|z - 2| is:">" rows:[[2,"1"]] ranges:[0]`, notStrict},
		{`3 combine poly:|z - 2| is:">=" rows:[[2,"1"]] ranges:[1]`, noBound},
		{`3 combine poly:|z - 2| is:">=" rows:[[2,"4503599627370497p-52"]] ranges:[0,1]`, noBound},
		{`3 combine poly:|6 - z| is:">=" rows:[[2,"-1"]] ranges:[1]`, ""},
		{`3 combine poly:|1 - x| is:">=" rows:[[0,"-1"]]`, "negative weight"},
		{`3 combine poly:|z*x - z| is:">=" terms:[{weight:"1",facts:[0],times:|z|}]`, `or "times"`},
		{`3 combine poly:|n*(z - 2*x)*(x - 1)| is:"=" terms:[{weight:"-1",facts:[2,0],times:|-n|}]`, ""},
		{`3 combine poly:|x - 1| is:"=" rows:[[0,"1"]]`, "not exactly"},
		{`3 combine poly:|z - 2*x + 1| is:"=" rows:[[2,"1"]]`, "not exactly"},
		{`3 combine poly:|x - 1| is:"=" rows:[[0,"1"],[2,"0"]]`, "not exactly"},
		{`3 combine poly:|x| is:"<"`, `"is" must be`},
		{`3 combine poly:|v5^2| is:">="`, missingVariable},
		{`3 combine poly:|x| is:">=" terms:[{facts:[0]}]`, "no weight"},
		{`3 combine poly:|1| is:">=" terms:[{weight:"1",square:[]}]`, "factor zero"},
		{`3 combine poly:|z| is:">=" ranges:[2]`, "must be a range"},
		{`3 constraint index:4; 4 combine poly:|m| is:">=" ranges:[3]`, "must be a range"},
		{`3 combine poly:|z^2| is:">="; 4 combine poly:|z| is:">=" ranges:[3]`, "must be a range"},
		{`3 combine poly:|x + z| is:">=" rows:[[2,"1"]] ranges:[0]; 4 combine poly:|z| is:">=" ranges:[3]`, "must be a range"},

		{strictly + `4 combine poly:|x^2 + x - 1| is:">" terms:[{weight:"1",facts:[0]},{weight:"1",facts:[3,3]},{weight:"0"}]`, ""},
		{strictly + `4 combine poly:|x*(x - 1)| is:">" terms:[{weight:"1",facts:[3,0]}]`, notStrict},
		{strictly + `4 combine poly:|x*n^2| is:">" terms:[{weight:"1",facts:[3],square:|n|}]`, notStrict},
		{strictly + `4 combine poly:|x*n^2| is:">" terms:[{weight:"1",facts:[3],basis:[[2]],gram:[[1]]}]`, notStrict},
		{strictly + `4 combine poly:|0| is:">" terms:[{weight:"1",facts:[3],gram:[]}]`, notStrict},
		{strictly + `4 combine poly:|0| is:">" rows:[[3,"0"]]`, notStrict},

		{`3 combine poly:|(n - 2*m)^2 + 9*m^2| is:">=" terms:[{weight:"1",basis:[[2],[3]],gram:[[1,-2],[3]]}]`, ""},
		{`3 combine poly:|(n + 2*m)^2 + 9*m^2| is:">=" terms:[{weight:"1",basis:[[2],[3]],gram:[[1,-2],[3]]}]`, noBound},
		{`3 combine poly:|n^2| is:">=" terms:[{weight:"1",basis:[[2]],gram:[[0,1]]}]`, "longer than its basis"},

		// What multiplies an open variable is added up first.
		{`3 combine poly:|(x - 1)*n^2| is:">=" ranges:[0,1]`, ""},
		{`3 combine poly:|(x - 2)*n^2| is:">=" ranges:[0,1]`, noBound},
		{`3 combine poly:|n^3| is:">="`, noBound},
		{`3 combine poly:|x^3 - 1| is:">=" ranges:[0]`, ""},
		{`3 combine poly:|9 - x^2| is:">=" ranges:[0,1]`, ""},
		{`3 combine poly:|8 - x^2| is:">=" ranges:[0,1]`, tooLow},
		{strictly + `4 combine poly:|x - 1| is:">=" ranges:[0,3]; 5 combine poly:|4 - x| is:">" ranges:[1]; 6 combine poly:|3 - x| is:">=" ranges:[1,5]`, ""},
		{`3 split poly:|x - 4|; 5 combine poly:|z| is:">" ranges:[3,1,0]`, ""},
		{`3 split poly:|x - 4|; 5 constraint index:3; 6 combine poly:|z| is:">" ranges:[3,1,5]`, ""},
		{`3 combine poly:|x| is:">" ranges:[0]; 4 combine poly:|-x| is:">=" ranges:[0,3]`, noBound},
		{`3 split poly:|3 - x|; 5 combine poly:|z| is:">" ranges:[4,1]`, noBound},

		{`3 combine poly:|(x - 1)*(3 - x)| is:">=" ranges:[0,1]`, tooLow},
		{`3 combine poly:|(x - 1)*(3 - x)| is:">=" ranges:[0,1] frame:[[0,"2","3"]]`, ""},
		{`3 combine poly:|(x - 1)*(3 - x)| is:">" ranges:[0,1] frame:[[0,"2","3"]]`, notStrict},
		{`3 combine poly:|(x - 1)*(x - 2)^2| is:">=" terms:[{weight:"9",facts:[0],square:|x|}] frame:[[0,"2","3"]]`, ""},
		{`3 combine poly:|x^2 - 1| is:">=" ranges:[0,1]; 4 combine poly:|(x - 4)^2 - 1| is:">=" ranges:[0,1] frame:[[0,"4","1"]]`, ""},
		{`3 combine poly:|x - 3| is:">=" ranges:[0,1] frame:[[0,"2","-1"]]`, "not positive"},
		{`3 combine poly:|x| is:">=" ranges:[0,1] frame:[[0,"2","1"],[0,"2","1"]]`, "repeats a variable"},
	})
}

// One core checks these one after another, and keeps its last frame.
func TestEachStepHasItsOwnFrame(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const step = ` combine poly:|(x - 1)*(3 - x)| is:">=" ranges:[0,1] frame:`
	runScripts(t, plain, plainOpening, []scripted{{`3` + step + `[[0,"2","1"]]; 4` + step + `[[0,"2","1"]]; 5` + step + `[[0,"1","1"]]`, tooLow}})
}

func TestALongResidualIsBoundedExactlyWhereItIsTight(t *testing.T) {
	const powers = `(x + x^2 + x^3 + x^4 + x^5 + x^6 + x^7 + x^8 + x^9)`
	runScripts(t, "upper {\n var x in [1/3, 1]\n minimize x\n}", `proof:"bound"; 0 constraint index:0; 1 constraint index:1; `, []scripted{
		{`2 combine poly:|` + powers + ` - 9841/19683| is:">=" ranges:[0,1]`, ""},
		{`2 combine poly:|` + powers + ` - 9841/19683 - 1e-40| is:">=" ranges:[0,1]`, tooLow + " -1e-40"},
	})
}

func TestSmallRules(t *testing.T) {
	const half = `3 constraint index:3; 4 combine poly:|n - 1/2| is:">=" rows:[[3,"1/2"]]; `
	runScripts(t, plain, plainOpening, []scripted{
		{`3 assume poly:|x - z|`, "must be a range"},
		{`3 assume poly:|-1|`, "must be a range"},
		{`3 define poly:|x|; 4 assume poly:|v5|`, "variable of the model"},
		{`3 define poly:|v5 + 1|`, missingVariable},
		{`3 define poly:|x|; 4 define poly:|v5^2|; 5 combine poly:|v6| is:">=" rows:[[4,"1"]]`, ""},

		{`3 equate facts:[0,1]`, "not about p and -p"},
		{`3 split poly:|x - 1|; 5 equate facts:[0,4]; 6 combine poly:|1 - x| is:"=" rows:[[5,"-1"]]; end:[5]`, "only in one case"},

		{`3 define poly:|x^2|; 4 substitute facts:[2,2] variables:[1]; 5 combine poly:|0| is:"=" rows:[[4,"1"]]`, ""},
		{`3 substitute facts:[1,0] variables:[0]`, "no equality"},
		{`3 substitute facts:[1,2,2] variables:[1,1]`, "listed twice"},
		{`3 substitute facts:[1] variables:[]`, "replaces no variable"},
		{`3 substitute facts:[1] variables:[1]`, "must cite 2"},
		{`3 substitute facts:[0,2] variables:[1] poly:|z/2 - 1|; 4 combine poly:|z - 2| is:">=" ranges:[3]`, ""},
		{`3 substitute facts:[0,2] variables:[1] poly:|z/2 - 2|`, "do not make the two polynomials equal"},
		{`3 substitute facts:[0,2] variables:[5] poly:|x - 1|`, missingVariable},
		{`3 substitute facts:[0,2] variables:[1] poly:|x - 1 + v5*(z - 2*x)|`, missingVariable},

		{half + `5 round facts:[4]; 6 combine poly:|n - 1| is:">=" ranges:[5]`, ""},
		{half + `5 round facts:[4]; 6 combine poly:|n - 1| is:">" ranges:[5]`, notStrict},
		{`3 split poly:|n - 2|; 5 round facts:[3]; 6 combine poly:|n - 3| is:">=" ranges:[5]`, ""},
		{`3 split poly:|n - 2|; 5 round facts:[4]; 6 combine poly:|1 - n| is:">=" ranges:[5]`, tooLow},
		{`3 split poly:|n - 1/2|; 5 round facts:[3]; 6 combine poly:|n - 2| is:">=" ranges:[5]`, tooLow},
		{`3 round facts:[0]`, "whole coefficients in integer variables"},
		{`3 constraint index:4; 4 round facts:[3]`, "no inequality"},
		{`3 split poly:|n/2|; 5 round facts:[3]`, "whole coefficients"},
		{`3 split poly:|n/3|; 5 round facts:[3]`, "whole coefficients"},
		{`3 define poly:|n*m|; 4 split poly:|v5|; 6 round facts:[4]`, ""},
		{`3 define poly:|n + 1/2|; 4 split poly:|v5|; 6 round facts:[4]`, "integer variables"},
	})
}

func TestImplicit(t *testing.T) {
	const wrongSign = "may have the wrong sign"
	runScripts(t, plain, plainOpening, []scripted{
		{`3 implicit equations:[|v5^3 - x|] radii:["3/2"] ranges:[0,1]; 6 combine poly:|9/4 - v5^2| is:">=" ranges:[4,5]`, ""},
		{`3 implicit equations:[|v5^3 - x|] radii:["7/5"] ranges:[0,1]`, wrongSign},
		{`3 implicit equations:[|v5^3 + x|] radii:["7/5"] ranges:[0,1]`, wrongSign},
		{`3 implicit equations:[|v5^2 + x|] radii:["2"] ranges:[0,1]`, wrongSign},
		{`3 implicit equations:[|v5 - x|] radii:["9"] ranges:[0]`, wrongSign},
		{`3 implicit equations:[|2*v5 - v6|,|2*v6 - v5 - x|] radii:["2","3"] ranges:[0,1]`, ""},
		{`3 implicit equations:[|2*v5 - v6|,|2*v6 - v5 - x|] radii:["1","3"] ranges:[0,1]`, wrongSign},
		{`3 implicit equations:[|-v5|] radii:["-1"]`, "not positive"},
		{`3 implicit equations:[|v5|] radii:[]`, "as many radii"},
		{`3 implicit equations:[] radii:[]`, "one at least"},
		{`3 implicit equations:[|v5 + v5*v6^2|] radii:["1"]`, missingVariable},
		{`3 implicit equations:[|v5|] radii:["1"] frame:[[5,"0","1/9"]]`, missingVariable},
		{`3 split poly:|x - 4|; 5 implicit equations:[|1|] radii:["1"] ranges:[3,1]; end:[5]`, "only in one case"},
	})
}

// Its variables are x, y, w, k, r, u and j; the first new one is v8.
const game = `upper {
  var x in [0, 1]
  minimize x
  subject to
    for all u >= x, j integer where j == 2 {
      u + j >= r
      x*u == 0
    }
}
lower first {
  var y >= 0
  var w
  var k integer
  minimize x*y - y^2 + w + k^2
  subject to
    y^2 <= x
    w == x
}
lower second {
  var r
  minimize r^2
  subject to
    r^2 == 4
}`

func TestRulesAboutReplies(t *testing.T) {
	const notShown, notOwn = "no fact shows", "not the follower's"
	conclusions := func(first string, claims ...string) string {
		return first + "; " + strings.Join(claims, "; ")
	}
	runScripts(t, game, `proof:"bound"; 0 constraint index:0; `, []scripted{
		{`1 exchange follower:0 variables:[1] values:[|0|] facts:[0]; 2 combine poly:|y^2 - x*y| is:">=" rows:[[1,"1"]]`, ""},
		{`1 exchange follower:0 variables:[1] values:[|0|]`, notShown},
		{`1 split poly:|x - 1|; 3 exchange follower:0 variables:[1] values:[|-1|] facts:[1]`, notShown},
		{`1 split poly:|x - 1|; 3 exchange follower:0 variables:[1] values:[|1|] facts:[1]; end:[3]`, "only in one case"},
		{`1 exchange follower:0 variables:[2] values:[|2*x|] facts:[0]`, notShown},
		{`1 exchange follower:1 variables:[4] values:[|3|]`, notShown},
		{`1 exchange follower:1 variables:[4] values:[|-r|]`, ""},
		{`1 exchange follower:0 variables:[3] values:[|k + 1|]`, ""},
		{`1 exchange follower:0 variables:[3] values:[|k/2|]`, "may not be whole"},
		{`1 exchange follower:0 variables:[3] values:[|x|]`, "may not be whole"},
		{`1 exchange follower:0 variables:[0] values:[|1|]`, notOwn},
		{`1 exchange follower:0 variables:[4] values:[|2|]`, notOwn},
		{`1 exchange follower:2 variables:[] values:[]`, "no such follower"},
		{`1 exchange follower:-1 variables:[0] values:[|1|]`, "no such follower"},
		{`1 exchange follower:0 variables:[3] values:[]`, "as many values"},
		{`1 exchange follower:0 variables:[1] values:[|v8|]`, missingVariable},

		{`1 instance forall:0 variables:[5,6] values:[|x|,|2|]; 3 combine poly:|x + 2 - r - x^2| is:">=" rows:[[1,"1"],[2,"-1"]]`, ""},
		{`1 instance forall:0 variables:[5,6] values:[|0|,|2|]`, notShown},
		{`1 instance forall:0 variables:[5,6] values:[|x|,|3|]`, notShown},
		{`1 instance forall:0 variables:[5] values:[|x|]`, "not those of the for-all"},
		{`1 instance forall:1 variables:[] values:[]`, "no such for-all"},
		{`1 instance forall:-1 variables:[] values:[]`, "no such for-all"},

		{conclusions(`1 stationary follower:0 variables:[2,1] normalised:[3] weights:["3"]`,
			`8 combine poly:|v8 + v9| is:">=" rows:[[1,"1"],[3,"1"]]`,
			`9 combine poly:|v8*y + v9*(x - y^2)| is:"=" rows:[[2,"1"],[4,"1"]]`,
			`10 combine poly:|1 - v9 - v10| is:"=" rows:[[5,"1"]]`,
			`11 combine poly:|(1 - v9)*(x - 2*y) - v8 + 6*v9*y| is:"=" rows:[[6,"1"]]`,
			`12 combine poly:|1 - v9| is:">=" rows:[[7,"1"]]`), ""},
		{conclusions(`1 stationary follower:1 variables:[4] normalised:[5] weights:["1"]`,
			`6 combine poly:|v8 + v9 - v8*v9| is:">=" rows:[[1,"1"],[2,"1"],[3,"-1"]]`,
			`7 combine poly:|(1 - v8 - v9)*2*r - (v8 - v9)*2*r| is:"=" rows:[[4,"1"]]`), ""},
		{`1 stationary follower:0 variables:[2] normalised:[] weights:[]; 2 combine poly:|1 - v8| is:"=" rows:[[1,"1"]]`, ""},
		{`1 stationary follower:0 variables:[1] normalised:[] weights:[]`, "neither affine"},
		{`1 stationary follower:0 variables:[1] normalised:[3] weights:["0"]`, "not positive"},
		{`1 stationary follower:0 variables:[1] normalised:[3] weights:[]`, "as many weights"},
		{`1 stationary follower:0 variables:[1] normalised:[3,4] weights:["1","1"]`, "has none of the variables"},
		{`1 stationary follower:0 variables:[3] normalised:[] weights:[]`, "is an integer"},
		{`1 stationary follower:0 variables:[0] normalised:[] weights:[]`, notOwn},

		{`1 split poly:|y|; 3 split poly:|x - y^2| facts:[1]; 5 curvature follower:0 variables:[1] values:[|3|] facts:[1,3]; 6 combine poly:|-18| is:">=" rows:[[5,"1"]]`, ""},
		{`1 split poly:|y|; 3 constraint index:3; 4 curvature follower:0 variables:[1] values:[|1|] facts:[1,3]`, "constraint 3 changes"},
		{`1 split poly:|w - x|; 3 curvature follower:0 variables:[2] values:[|1|] facts:[1]`, "constraint 4 changes"},
		{`1 curvature follower:0 variables:[2] values:[|0|]`, ""},
		{`1 curvature follower:0 variables:[1] values:[|y|]`, "not constant"},
		{`1 curvature follower:0 variables:[3] values:[|1|]`, "is an integer"},
		{`1 attained`, "belongs in a nested proof"},
	})
}
