package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blv-lang/blv/stdlib"
)

func TestTheArticlesExamplesAreCertified(t *testing.T) {
	count := 0
	for _, example := range stdlib.Examples() {
		source := blv(t, "", "example", example.Name)
		if !strings.Contains(source, "Nie, Wang, Ye and Zhong") {
			continue
		}
		count++
		t.Run(example.Name, func(t *testing.T) {
			certificate := filepath.Join(t.TempDir(), "proof.cert")
			blv(t, source, "solve", "-", "--certificate", certificate)
			var got verdict
			if err := json.Unmarshal([]byte(blv(t, source, "verify", "-", certificate, "--json")), &got); err != nil {
				t.Fatal(err)
			}
			if got.Status != "optimal" || len(got.Assumptions) > 0 {
				t.Errorf("certified as %s, assuming %q", got.Status, got.Assumptions)
			}
		})
	}
	if count != 13 {
		t.Errorf("found %d of the article's 13 examples", count)
	}
}
