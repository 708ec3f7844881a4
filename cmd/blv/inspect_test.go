package main

import (
	"encoding/json"
	"flag"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blv-lang/blv/cmd/internal/typeset/latextest"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/stdlib"
)

var allExamples = flag.Bool("all", false, "typeset every bundled example, which takes half a minute")

var (
	methods = []string{"auto", "plain"}
	parts   = []string{"model", "expanded", "multipliers", "kkt", "extension", "relaxation", "bytecode", "trace"}
)

func example(t *testing.T, name string) string { return blv(t, "", "example", name) }

func isBeyondArticle(t *testing.T, source string) bool {
	program, err := bytecode.Decode([]byte(blv(t, source, "compile", "-")))
	if err != nil {
		t.Fatal(err)
	}
	return program.Model.BeyondArticle() != ""
}

func model(t *testing.T, name string) string {
	source, err := os.ReadFile(filepath.Join("testdata/models", name+".blv"))
	if err != nil {
		t.Fatal(err)
	}
	return string(source)
}

// polynomial is read from the JSON alone.
type polynomial struct {
	Terms []struct {
		Coefficient *big.Rat
		Powers      map[string]int
	}
}

// ring numbers the variables as it meets them.
type ring struct{ names []string }

func (r *ring) number(name string) int {
	if !slices.Contains(r.names, name) {
		r.names = append(r.names, name)
	}
	return slices.Index(r.names, name)
}

func (r *ring) read(p polynomial) (sum poly.Poly) {
	for _, t := range p.Terms {
		term := poly.Const(poly.FromBig(t.Coefficient))
		for name, power := range t.Powers {
			term = term.Mul(poly.Var(r.number(name)).Pow(power))
		}
		sum = sum.Add(term)
	}
	return sum
}

type group struct {
	Variables   []string
	Constraints []struct{ Polynomial polynomial }
	G, W        [][]polynomial
	D, Phi      []polynomial
}

// verify checks that G belongs to the constraints, that W·G = diag(d), and that φ = W·∇f.
func (g group) verify(t *testing.T, objective polynomial) {
	var r ring
	for j, c := range g.Constraints {
		column := make([]poly.Poly, len(g.Variables)+len(g.Constraints))
		column[len(g.Variables)+j] = r.read(c.Polynomial)
		for k, name := range g.Variables {
			column[k] = r.read(c.Polynomial).Derivative(r.number(name))
		}
		for k, want := range column {
			if !r.read(g.G[k][j]).Equal(want) {
				t.Errorf("G[%d][%d] is wrong in the group of %v", k, j, g.Variables)
			}
		}
		for i, row := range g.W {
			var entry poly.Poly
			for k := range column {
				entry = entry.Add(r.read(row[k]).Mul(column[k]))
			}
			if d := r.read(g.D[i]); d.IsZero() || i == j && !entry.Equal(d) || i != j && !entry.IsZero() {
				t.Errorf("(W·G)[%d][%d] = %v in the group of %v", i, j, entry, g.Variables)
			}
		}
	}
	for i, row := range g.W {
		rest := r.read(g.Phi[i])
		for k, name := range g.Variables {
			rest = rest.Sub(r.read(row[k]).Mul(r.read(objective).Derivative(r.number(name))))
		}
		if !rest.IsZero() {
			t.Errorf("φ[%d] is off by %v in the group of %v", i, rest, g.Variables)
		}
	}
}

func TestTheJSONAloneProvesTheMultipliers(t *testing.T) {
	rows := 0
	for _, e := range stdlib.Examples() {
		for _, method := range methods {
			if method == "plain" && isBeyondArticle(t, e.Source) {
				continue
			}
			t.Run(e.Name+"/"+method, func(t *testing.T) {
				var view struct {
					Parts []struct {
						Objective polynomial
						Groups    []group
					}
				}
				output := blv(t, e.Source, "inspect", "-", "--show=multipliers", "--format=json", "--method="+method)
				if err := json.Unmarshal([]byte(output), &view); err != nil {
					t.Fatal(err)
				}
				for _, part := range view.Parts {
					for _, g := range part.Groups {
						g.verify(t, part.Objective)
						rows += len(g.W)
					}
				}
			})
		}
	}
	if rows < len(stdlib.Examples()) {
		t.Errorf("only %d rows of W were checked", rows)
	}
}

func TestAProgramShowsWhatItsSourceShows(t *testing.T) {
	source := model(t, "pricing")
	program, times := blv(t, source, "compile", "-"), regexp.MustCompile(`(?m)^(time| *"seconds").*`)
	for _, method := range methods {
		for _, part := range append([]string{"summary"}, parts...) {
			for _, format := range []string{"text", "latex", "json"} {
				show := func(input string) string {
					output := blv(t, input, "inspect", "-", "--show="+part, "--format="+format, "--method="+method, "--set=cap=2", "--threads=1")
					if format == "json" && !json.Valid([]byte(output)) {
						t.Errorf("%s under %s is not JSON:\n%s", part, method, output)
					}
					return times.ReplaceAllString(output, "")
				}
				if got, want := show(program), show(source); got != want {
					t.Errorf("%s as %s under %s is\n%s\nfrom the program, and from the source\n%s", part, format, method, got, want)
				}
			}
		}
	}
}

// allParts is one LaTeX document of every part.
func allParts(t *testing.T, source, method string) string {
	var body strings.Builder
	for _, part := range parts {
		body.WriteString(blv(t, source, "inspect", "-", "--format=latex", "--show="+part, "--method="+method, "--time-limit=0"))
	}
	const end = `\end{document}`
	return strings.Replace(blv(t, source, "inspect", "-", "--format=latex", "--standalone", "--method="+method), end, body.String()+end, 1)
}

func TestLaTeXCompilesWithinThePage(t *testing.T) {
	sources := map[string]string{"kkt_trap": example(t, "kkt_trap"), "pricing": model(t, "pricing"), "twins": model(t, "twins")}
	for _, e := range stdlib.Examples() {
		if *allExamples {
			sources[e.Name] = e.Source
		}
	}
	for name, source := range sources {
		for _, method := range methods {
			if method == "plain" && isBeyondArticle(t, source) {
				continue
			}
			t.Run(name+"/"+method, func(t *testing.T) {
				t.Parallel()
				latextest.Compile(t, allParts(t, source, method))
			})
		}
	}
}

func TestTheWiderLanguageCompilesWithinThePage(t *testing.T) {
	for _, part := range []string{"model", "expanded", "kkt"} {
		latextest.Compile(t, blv(t, model(t, "carriers"), "inspect", "-", "--format=latex", "--standalone", "--show="+part))
	}
	for _, name := range []string{"cargo_interdiction", "two_rivals", "best_line", "monopoly_price"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			latextest.Compile(t, allParts(t, example(t, name), "auto"))
		})
	}
}

func numberAfter(t *testing.T, label, text string) float64 {
	match := regexp.MustCompile(label + ` *([^\s,]+)`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("no %q in:\n%s", label, text)
	}
	value, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// firstRelaxed is the value that a solve reports for its root's relaxation.
func firstRelaxed(t *testing.T, source string) float64 {
	return numberAfter(t, `"relaxed":`, blv(t, source, "solve", "-", "--json", "-v"))
}

func TestAnExportedRelaxationGivesTheBound(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		flags  []string
		bound  float64
	}{
		"loop 0":    {example(t, "kkt_trap"), []string{"--method=plain", "--loop=0"}, -1.5},
		"loop 1":    {example(t, "kkt_trap"), []string{"--method=plain", "--loop=1"}, -0.5},
		"order 5":   {example(t, "kkt_trap"), []string{"--method=plain", "--loop=1", "--order=5"}, -0.5},
		"root":      {example(t, "two_simplices"), nil, firstRelaxed(t, example(t, "two_simplices"))},
		"two parts": {model(t, "twins"), nil, 2.5},
		"maximized": {model(t, "pricing"), []string{"--method=plain", "--order=3", "--set=value=[6,2]"}, 4},
	} {
		file := filepath.Join(t.TempDir(), "relaxation.dat-s")
		exported := blv(t, c.source, append([]string{"export", "-", "-o", "-"}, c.flags...)...)
		if err := os.WriteFile(file, []byte(exported), 0o666); err != nil {
			t.Fatal(err)
		}
		check := func(t *testing.T, minimum float64) {
			if got := numberAfter(t, "offset =", exported) + numberAfter(t, "scale =", exported)*minimum; !agree(got, c.bound) {
				t.Errorf("the bound is %g, want %g", got, c.bound)
			}
		}
		t.Run(name+"/blv", func(t *testing.T) { check(t, numberAfter(t, `"objective":`, blv(t, "", "sdp", file, "--json"))) })
		t.Run(name+"/csdp", func(t *testing.T) {
			if _, err := exec.LookPath("csdp"); err != nil {
				t.Skip("CSDP is not installed")
			}
			output, _ := exec.Command("csdp", file).Output() // it exits 3 at reduced accuracy
			check(t, numberAfter(t, "Dual objective value:", string(output)))
		})
	}
}
