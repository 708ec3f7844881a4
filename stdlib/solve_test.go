package stdlib_test

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/stdlib"
)

// importing lets a model import the given sources, by file name, and nothing else.
func importing(sources map[string]string) compiler.Options {
	return compiler.Options{ReadFile: func(path string) ([]byte, error) {
		if source, found := sources[filepath.Base(path)]; found {
			return []byte(source), nil
		}
		return nil, fs.ErrNotExist
	}}
}

func compile(t *testing.T, source string, imports map[string]string) *bytecode.Program {
	t.Helper()
	program, err := compiler.Compile(t.Context(), "model.blv", []byte(source), importing(imports))
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// solve fails the test unless it proves an optimum.
func solve(t *testing.T, program *bytecode.Program, parameters map[string]string) *runtime.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	result, err := runtime.Solve(ctx, program, runtime.Options{Parameters: parameters})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != runtime.Optimal {
		t.Fatalf("status %s at %g, bound %g: %s", result.Status, result.Objective, result.Bound, result.Reason)
	}
	return result
}

// The default gap is 1e-6. Near a smooth optimum, a point is known only to the root of its value's error.
const valueTolerance, pointTolerance = 1e-5, 3e-3

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s is %.9g, want %.9g", what, got, want)
	}
}

type values map[string][]float64

func checkValues(t *testing.T, got []runtime.Value, want values) {
	t.Helper()
	for name, elements := range want {
		at := slices.IndexFunc(got, func(v runtime.Value) bool { return v.Name == name })
		if at < 0 || len(got[at].Elements) != len(elements) {
			t.Fatalf("got %v, want %s = %v", got, name, elements)
		}
		for i, element := range elements {
			checkNear(t, fmt.Sprintf("%s[%d]", name, i+1), got[at].Elements[i], element, pointTolerance)
		}
	}
}

func TestAnswers(t *testing.T) {
	answers := map[string]struct {
		objective float64
		point     values // where it is unique, and derived in the model's comment
	}{
		"stackelberg":        {15.125, values{"leader": {5.5}, "rival": {1.75}}},
		"toll_setting":       {32.35, values{"toll": {7.5, 7}, "flow": {3.1, 1.3, 5.6}}},
		"generator_bidding":  {1250, values{"bid": {35}, "output": {50}, "rival": {50, 0}}},
		"principal_agent":    {1, values{"rate": {1}, "effort": {1}}},
		"ridge_tuning":       {2.0 / 3, values{"penalty": {2}, "w": {4.0 / 3, 1}}},
		"toll_network":       {210, values{"toll": {3, 0, 0, 0, 0}}},
		"day_ahead_market":   {1500, values{"bid": {70}, "output": {0, 30}}},
		"cargo_interdiction": {5, values{"blocked": {0, 1, 0}, "packed": {1, 0, 0}}},
		"two_rivals":         {12, values{"leader": {6}, "north": {2}, "south": {1}}},
		"best_line":          {0.5, values{"slope": {2}, "offset": {-0.5}}},
		"monopoly_price":     {4, values{"price": {2}}},
		"kkt_trap":           {-0.5, values{"x": {0}, "y": {1}}},
		"allende_still":      {objective: -1},
		"ball_box":           {objective: -6},
		"convex_lower":       {objective: -0.768767},
		"cubic_box":          {objective: 0},
		"dempe_franke":       {objective: -5},
		"ellipsoid":          {objective: -3.505022},
		"muu_quy":            {objective: 23.0 / 36},
		"outrata":            {objective: 3.2077},
		"shell":              {objective: -1.709509},
		"shimizu_aiyoshi":    {objective: 225},
		"slab_simplex":       {objective: -24.64911},
		"two_simplices":      {objective: -0.457513},
	}
	if got := len(stdlib.Examples()); got != len(answers) {
		t.Errorf("%d examples are bundled, and %d have an answer", got, len(answers))
	}
	for name, want := range answers {
		t.Run(name, func(t *testing.T) {
			example, _ := stdlib.Lookup(name)
			result := solve(t, compile(t, example.Source, nil), nil)
			checkNear(t, "the objective", result.Objective, want.objective, valueTolerance)
			checkValues(t, result.Variables, want.point)
		})
	}
}

// setting is values for a model's params, and the optimum that its comment derives for them.
type setting struct {
	parameters values
	optimum    float64
}

func square(x float64) float64 { return x * x }

// settings gives the setting for each k from 0 to 9.
var settings = map[string]func(k float64) setting{
	"stackelberg": func(k float64) setting {
		a, own, rival := 10+k, 1+k/4, 3-k/4
		return setting{values{"intercept": {a}, "cost": {own, rival}}, square(a+rival-2*own) / 8}
	},
	"toll_setting": func(k float64) setting {
		demand, times := 6+k, []float64{k / 4, 2, 7 - k/2}
		a1, a2 := times[2]+demand-times[0], times[2]+demand-times[1]
		return setting{values{"demand": {demand}, "empty_time": times}, (3*a1*a1 - 2*a1*a2 + 2*a2*a2) / 20}
	},
	"generator_bidding": func(k float64) setting {
		demand, cheap, dear, fuel := 62+5*k, 25-k, 30+k, 8+k/2
		return setting{values{"demand": {demand}, "offer": {cheap, dear}, "fuel_cost": {fuel}}, max((cheap-fuel)*60, (dear-fuel)*(demand-50))}
	},
	"toll_network": func(k float64) setting {
		near, far := 10+5*k, 50-4*k
		return setting{values{"drivers": {near, far}}, max(6*near, 3*(near+far))}
	},
	"day_ahead_market": func(k float64) setting {
		night, day := 85-4*k, 92+5*k
		return setting{values{"demand": {night, day}}, max(10*(night-40)+500, 50*(day-90))}
	},
	"cargo_interdiction": func(k float64) setting {
		v := []float64{1 + k, 6 - k/2, 2 + k/4}
		return setting{values{"value": v}, min(v[1]+v[2], max(v[0], v[2]), max(v[0], v[1]))}
	},
	"two_rivals": func(k float64) setting {
		a, cost := 13+k, []float64{2 + k/4, 2, 3 - k/4}
		return setting{values{"intercept": {a}, "cost": cost}, square(a+cost[1]+cost[2]-3*cost[0]) / 12}
	},
	"best_line": func(k float64) setting {
		width := 1 + k/2
		return setting{values{"width": {width}}, square(width) / 8}
	},
	"monopoly_price": func(k float64) setting {
		benefit, cost := 4+k, 1+k/4
		return setting{values{"benefit": {benefit}, "cost": {cost}}, square(benefit) / (16 * cost)}
	},
	"principal_agent": func(k float64) setting {
		value := 0.5 + 0.75*k
		e := max(1, (4+math.Sqrt(9*value-2))/9)
		return setting{values{"value": {value}}, max(0, e*(value-(2-4*e+3*e*e)))}
	},
	"ridge_tuning": func(k float64) setting {
		observed, u := []float64{2, k - 2, k/2 - 3}, []float64{8, 20, -4}
		shrink := (u[0]*observed[0] + u[1]*observed[1] + u[2]*observed[2]) / 480
		shrink = min(max(shrink, 1.0/14), 1.0/4) // the penalty stays in [0, 10]
		optimum := 0.0
		for i := range u {
			optimum += square(shrink*u[i] - observed[i])
		}
		return setting{values{"observed": observed}, optimum}
	},
}

func TestParametersAgreeWithConstsAndWithTheClosedForm(t *testing.T) {
	for _, example := range stdlib.Examples() {
		if !strings.Contains(example.Source, "\nparam ") {
			continue
		}
		program := compile(t, example.Source, nil)
		for k := range 10 {
			t.Run(fmt.Sprint(example.Name, "/", k), func(t *testing.T) {
				s, source, set := settings[example.Name](float64(k)), example.Source, map[string]string{}
				for name, elements := range s.parameters {
					if set[name] = strings.ReplaceAll(fmt.Sprint(elements), " ", ", "); len(elements) == 1 {
						set[name] = fmt.Sprint(elements[0])
					}
					source = regexp.MustCompile(`(?m)^param `+name+` =.*`).ReplaceAllString(source, "const "+name+" = "+set[name])
				}
				fresh := compile(t, source, nil)
				if len(fresh.Model.Parameters) > 0 {
					t.Fatalf("%s is not set", fresh.Model.Parameters[0].Name)
				}
				checkNear(t, "the optimum with params", solve(t, program, set).Objective, s.optimum, valueTolerance)
				checkNear(t, "the optimum with consts", solve(t, fresh, nil).Objective, s.optimum, valueTolerance)
			})
		}
	}
}

func TestEveryFeatureTogether(t *testing.T) {
	program := compile(t, readText(t, "testdata/supplier.blv"), map[string]string{"costs.blv": readText(t, "testdata/costs.blv")})
	result := solve(t, program, nil)
	checkNear(t, "the objective", result.Objective, 45.0/11, valueTolerance)
	checkValues(t, result.Variables, values{"price": {5, 5, 5}, "bought": {24.0 / 11, 12.0 / 11, 8.0 / 11}})
	checkValues(t, result.Multipliers, values{"order": {103.0 / 11}})
}
