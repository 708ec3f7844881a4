package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEveryCommandHasExamplesAndEveryFlagIsInTheDocs(t *testing.T) {
	var docs strings.Builder
	for _, page := range []string{"commands", "inspect", "sweeps"} {
		text, err := os.ReadFile("../../docs/" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		docs.Write(text)
	}
	_, list, _ := strings.Cut(blv(t, "", "--help"), "Commands:")
	commands := regexp.MustCompile(`(?m)^  (\w+)  `).FindAllStringSubmatch(list, -1)
	if len(commands) == 0 {
		t.Fatalf("no command is listed in:\n%s", list)
	}
	for _, command := range commands {
		help := blv(t, "", command[1], "--help")
		if _, examples, _ := strings.Cut(help, "Examples:"); !strings.Contains(examples, "blv "+command[1]) {
			t.Errorf("the help of %s has no example", command[1])
		}
		for _, name := range append(regexp.MustCompile(`--[a-z-]+`).FindAllString(help, -1), "blv "+command[1]) {
			if !strings.Contains(docs.String(), "`"+name) {
				t.Errorf("the docs lack %s, from the help of %s", name, command[1])
			}
		}
	}
}
