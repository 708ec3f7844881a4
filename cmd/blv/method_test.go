package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestTheWorkedSearchIsARealRun(t *testing.T) {
	page, err := os.ReadFile("../../docs/method.md")
	if err != nil {
		t.Fatal(err)
	}
	fences := regexp.MustCompile("(?s)```blv\n(.*?)```.*?```trace\n(.*?)```").FindStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"))
	if fences == nil {
		t.Fatal("docs/method.md has no model with a trace")
	}
	trace := blv(t, fences[1], "inspect", "-", "--show", "trace")
	for paragraph := range strings.SplitSeq(fences[2], "\n\n") {
		if !strings.Contains(trace, paragraph) {
			t.Errorf("docs/method.md shows\n%s\nbut the run gives\n%s", paragraph, trace)
		}
	}
}
