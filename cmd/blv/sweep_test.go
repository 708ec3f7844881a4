package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// timelessTable returns a sweep's file without the times.
func timelessTable(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`(?m)[-+.e\d]+(,|})$`).ReplaceAllString(string(data), "")
}

func TestASweepResumesFromAnyCut(t *testing.T) {
	for _, format := range []string{"--json=false", "--json"} {
		path := filepath.Join(t.TempDir(), "table")
		sweep := []string{"sweep", "testdata/models/pricing.blv", "--vary=cap=-1:4:3", "--vary=value[1]=5:9:3", "-o", path, format}
		blv(t, "", sweep...)
		want := timelessTable(t, path)
		whole, _ := os.ReadFile(path)
		for _, cut := range []int{0, 7, len(whole) / 2, len(whole) * 2 / 3, len(whole) * 3 / 4, len(whole) - 1} {
			if err := os.WriteFile(path, whole[:cut], 0o666); err != nil {
				t.Fatal(err)
			}
			blv(t, "", append(sweep, "--resume", "--threads=1")...)
			resumed, _ := os.ReadFile(path)
			kept := whole[:bytes.LastIndexByte(whole[:cut], '\n')+1]
			if got := timelessTable(t, path); got != want || !bytes.HasPrefix(resumed, kept) {
				t.Errorf("cut at %d, the table is\n%s\nwant\n%s", cut, resumed, whole)
			}
		}
	}
}

func TestAKilledSweepResumesOnlyWithItsOwnSettings(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.csv")
	sweep := []string{"sweep", "testdata/models/pricing.blv", "--vary=cap=1:4:1000000", "-o", path, "--resume"}
	command := exec.CommandContext(t.Context(), "blv", sweep...)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	for data, giveUp := []byte(nil), time.Now().Add(time.Minute); bytes.Count(data, []byte("optimal")) < 3; data, _ = os.ReadFile(path) {
		if time.Sleep(5 * time.Millisecond); time.Now().After(giveUp) {
			t.Fatal("no rows are written while the sweep runs")
		}
	}
	if err := command.Process.Kill(); err != nil || command.Wait() == nil {
		t.Fatalf("the sweep was not killed: %v", err)
	}
	output, err := exec.Command("blv", slices.Concat(sweep, []string{"--set=value[1]=9"})...).CombinedOutput()
	if err == nil || !strings.Contains(string(output), "begun with another model, --set") {
		t.Errorf("other settings give %v: %s", err, output)
	}
	blv(t, "", append(sweep, "--shard=1000000/1000000", "--time-limit=5m")...)
	if table := timelessTable(t, path); strings.Count(table, "optimal") < 4 || !strings.Contains(table, "\n1000000,4,optimal") {
		t.Errorf("the table is\n%s", table)
	}
}
