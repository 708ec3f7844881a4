package main

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	goruntime "runtime"
	"slices"
	"strings"
	"testing"

	"github.com/blv-lang/blv/cmd/internal/typeset/latextest"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
)

func readCSV(t *testing.T, text string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return rows
}

func TestShardsAddUpToTheWhole(t *testing.T) {
	rows := func(flags ...string) (lines []string) {
		table := readCSV(t, blv(t, model(t, "pricing"), append([]string{"sweep", "-", "--cold", "--vary=cap=1:4:4", "--vary=value[1]=5:9:5"}, flags...)...))
		seconds := slices.Index(table[0], "seconds")
		for _, row := range table[1:] {
			lines = append(lines, strings.Join(slices.Delete(row, seconds, seconds+1), ","))
		}
		return lines
	}
	whole, shards := rows(), slices.Concat(rows("--shard=1/3"), rows("--shard=2/3", "--threads=1"), rows("--shard=3/3"))
	slices.Sort(whole)
	slices.Sort(shards)
	if len(whole) != 20 || !slices.Equal(whole, shards) {
		t.Errorf("the whole is\n%s\nand the shards are\n%s", strings.Join(whole, "\n"), strings.Join(shards, "\n"))
	}
}

// interruptWhen interrupts a command once ready returns, and gives the rest of its output.
func interruptWhen(t *testing.T, command *exec.Cmd, ready func(output *bufio.Reader)) string {
	if goruntime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt")
	}
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	output := bufio.NewReader(pipe)
	ready(output)
	if err := command.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, _ := output.ReadString(0)
	if err := command.Wait(); command.ProcessState.ExitCode() != 130 {
		t.Errorf("after an interrupt: %v", err)
	}
	return rest
}

func TestAnInterruptPrintsAResult(t *testing.T) {
	command := exec.Command("blv", "solve", "-", "--json")
	input, err := command.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	output := interruptWhen(t, command, func(*bufio.Reader) {
		// More than a pipe holds, so the command is running once this returns.
		if _, err := input.Write([]byte(model(t, "hard") + strings.Repeat("\n", 1<<18))); err != nil || input.Close() != nil {
			t.Fatal(err)
		}
	})
	var result struct{ Status, Reason string }
	if err := json.Unmarshal([]byte(output), &result); err != nil || result.Status == "optimal" || result.Reason == "" {
		t.Errorf("%v in %s", err, output)
	}
}

func TestAnInterruptedReportWritesItsPage(t *testing.T) {
	command := exec.Command("blv", "report", "-", "-o", "-")
	input, err := command.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	page := interruptWhen(t, command, func(*bufio.Reader) {
		if _, err := input.Write([]byte(model(t, "hard") + strings.Repeat("\n", 1<<18))); err != nil || input.Close() != nil {
			t.Fatal(err)
		}
	})
	if !strings.Contains(page, "interrupted") || !strings.HasSuffix(page, "</html>\n") {
		t.Errorf("the page ends in %q", page[max(0, len(page)-500):])
	}
}

func TestAnInterruptedSweepEndsOnAWholeRow(t *testing.T) {
	var head string
	rest := interruptWhen(t, exec.Command("blv", "sweep", "testdata/models/pricing.blv", "--vary=cap=1:2:100000000"), func(output *bufio.Reader) {
		for range 2 {
			line, _ := output.ReadString('\n')
			head += line
		}
	})
	if rows := readCSV(t, head+rest); len(rows) < 2 || !strings.HasSuffix(head+rest, "\n") {
		t.Errorf("the output is %q", head+rest)
	}
}

func TestAReportIsOnePageWithThePlots(t *testing.T) {
	page := blv(t, example(t, "kkt_trap"), "report", "-", "-o", "-", "--method=plain")
	for _, want := range []string{"<math>", "optimal", "Bounds against work", "best reply (sampled)", "KKT point that was cut off", "Multiplier expressions", "The loops"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if link := regexp.MustCompile(`(src|href)=|url\([^d]|@import|<script`).FindString(page); link != "" {
		t.Errorf("the page has %q", link)
	}
}

func TestAReportMarksAnAnswerThatUsesAMultiplier(t *testing.T) {
	page := blv(t, example(t, "generator_bidding"), "report", "-", "-o", "-")
	if charts := strings.Count(page, "(sampled)</title>"); charts == 0 || strings.Count(page, ">the answer<") != charts {
		t.Errorf("%d of %d charts mark the answer", strings.Count(page, ">the answer<"), charts)
	}
}

// hostileProgram has names that no source could spell, as a program from elsewhere may.
func hostileProgram(t *testing.T, text string) string {
	program, err := compiler.Compile(t.Context(), "pricing.blv", []byte(model(t, "pricing")), compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := &program.Model
	m.Comment, m.Symbols[0].Name, m.Variables[0].Name, m.Parameters[1].Name = text, text, text, "p"+text
	m.Lower.Constraints[1].Label = text
	for _, problem := range append(program.Parts, *program.Article) {
		problem.Variables[0].Name = text
	}
	data, err := bytecode.Encode(program)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAModelsTextStaysText(t *testing.T) {
	const text = `@<u>"\x,%{`
	program, picture := hostileProgram(t, text), filepath.Join(t.TempDir(), "plot.svg")

	page := blv(t, program, "report", "-", "-o", "-")
	if strings.Contains(page, "<u>") || !strings.Contains(page, "&lt;u&gt;") {
		t.Error("the report has the text as markup, or not at all")
	}
	header := readCSV(t, blv(t, program, "sweep", "-", "--vary=p"+text+"=1:2:2", "--plot", picture))[0]
	if !slices.Contains(header, "'"+text) || slices.Contains(header, text) {
		t.Errorf("the header is %q", header)
	}
	if svg, err := os.ReadFile(picture); err != nil || strings.Contains(string(svg), "<u>") || !strings.Contains(string(svg), "&lt;u&gt;") {
		t.Errorf("the plot has the text as markup, or not at all: %v", err)
	}
	latextest.Compile(t, allParts(t, program, "auto"))
}
