//go:build unix

package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestOnlyBundledExamplesAreRaced(t *testing.T) {
	if (&bench{Examples: []string{"kkt_trap"}}).Validate() != nil || (&bench{Examples: []string{"kkt_trap", "other"}}).Validate() == nil {
		t.Error("the names are judged wrongly")
	}
}

func TestOnlyAPeerThatAgreesGivesARatio(t *testing.T) {
	for optimum, want := range map[string]int{"-5.00001e-01": 1, "-4.9e-01": 0, "none": 0} {
		folder := t.TempDir()
		t.Setenv("PATH", folder)
		for name, script := range map[string]string{
			"blv":  `echo '{"objective": -0.5, "iterations": 9}'`,
			"csdp": "/bin/sleep 0.06; echo 'Dual objective value: " + optimum + "'; exit 3",
		} {
			if err := os.WriteFile(filepath.Join(folder, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
				t.Fatal(err)
			}
		}
		b := &bench{Blv: "blv", Limit: time.Minute, folder: folder}
		if b.raceSDP(t.Context(), "relaxation.dat-s"); len(b.logRatios) != want {
			t.Errorf("a peer that finds %s gives %d ratios, want %d", optimum, len(b.logRatios), want)
		}
	}
}
