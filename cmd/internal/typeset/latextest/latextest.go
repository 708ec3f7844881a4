// Package latextest runs pdflatex for tests.
package latextest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

var complaint = regexp.MustCompile(`(?m)^(!|Overfull|Missing character).*(\n.*){0,2}`)

// Compile fails the test if a document has an error, a lost character, or a line
// that runs off the page. It skips the test if LaTeX is not installed.
func Compile(t *testing.T, source string) {
	t.Helper()
	if exec.Command("kpsewhich", "booktabs.sty").Run() != nil {
		t.Skip("pdflatex with booktabs is not installed")
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "page.tex"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pdflatex", "-draftmode", "-halt-on-error", "-no-shell-escape", `\tracinglostchars=2\input{page}`)
	command.Dir = folder
	log, err := command.CombinedOutput()
	for _, text := range complaint.FindAll(log, 5) {
		t.Errorf("pdflatex: %s", text)
	}
	if err != nil {
		t.Errorf("pdflatex: %v", err)
	}
}
