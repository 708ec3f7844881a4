package mps_test

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/blv-lang/blv/cmd/internal/mps"
	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/lang"
)

var update = flag.Bool("update", false, "rewrite the expected models")

const instance = `NAME depot
ROWS
 N cost
 G need
 L room
COLUMNS
 buy cost 2 need 1
 buy room -1
 ship cost -3 room 2
RHS
 rhs need 1 room 8
BOUNDS
 UP set buy 6
ENDATA
`

const auxiliary = "N 1\nM 1\nLC 1\nLR 1\nLO 4\nOS -1\n"

// translate returns the model with its notes, or the error.
func translate(instance, auxiliary string) (string, error) {
	var follower *mps.File
	if auxiliary != "" {
		follower = &mps.File{Name: "p.aux", Data: []byte(auxiliary)}
	}
	imported, err := mps.Translate(mps.File{Name: "p.mps", Data: []byte(instance)}, follower)
	source := string(imported.Source)
	for _, note := range imported.Notes {
		source += "# note: " + note + "\n"
	}
	return source, err
}

// Each archive holds an MPS file, an auxiliary file that may be empty, and the model.
func TestListings(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no listings")
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		got, err := translate(string(archive.Files[0].Data), string(archive.Files[1].Data))
		if want := &archive.Files[2].Data; *update && err == nil {
			*want = []byte(got)
			err = os.WriteFile(path, txtar.Format(archive), 0o666)
		}
		if err != nil || got != string(archive.Files[2].Data) {
			t.Errorf("%s gives %v\n%s", path, err, got)
		}
		if _, err := compiler.Check(t.Context(), path, []byte(got), compiler.Options{}); err != nil {
			t.Error(err)
		}
	}
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text)) // a Buffer takes every write
	_ = w.Close()
	return out.String()
}

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func TestOtherFormsGiveTheSameModel(t *testing.T) {
	want, err := translate(instance, auxiliary)
	if err != nil || !strings.Contains(want, "lower {\n  var ship >= 0\n  maximize 4*ship\n  subject to\n    room: -buy + 2*ship <= 8\n}") {
		t.Fatalf("%v\n%s", err, want)
	}
	for _, form := range []string{
		zipped(instance), "\ufeff" + swap(instance, "\n", "\r\n"), swap(instance, "\n", "\r"), swap(instance, " ", "\t"),
		swap(instance, "\n ", "\n"), swap(instance, "\n", "\n  "), swap(instance, "ROWS", "* a comment\n\nrows"),
		swap(instance, " N cost\n", "", " L room\n", " L room\n N cost\n N spare\n", "buy room -1", "buy room -1. spare 7"),
		swap(instance, " rhs", "", " set", ""), swap(instance, "buy 6", "buy 0.6D+1 $ six"), instance + "anything",
	} {
		if got, err := translate(form, auxiliary); got != want || !mps.Recognise([]byte(form)) {
			t.Errorf("%q gives %v\n%s", form, err, got)
		}
	}
	for _, form := range []string{
		zipped(auxiliary), swap(auxiliary, "\n", " "), "# N is 1\n" + auxiliary, "N 1 M 1 LC ship LR room LO 4. OS -1",
		"@NUMVARS\n1\n@NUMCONSTRS\n1\n@OBJSENSE\nMAX\n@VARSBEGIN\nship 4\n@VARSEND\n@CONSTRSBEGIN\nroom\n@CONSTRSEND\n@NAME\ndepot\n@MPS\nM N.mps\n",
		"@NUMVARS 1 @NUMCONSTR 1 @VARSBEGIN ship 4 @VARSEND @CONSTRBEGIN room @CONSTREND OS -1",
		"N 1\nM 1\n@VARSBEGIN\nship 4\n@CONSTSBEGIN\nroom\nOS -1\n",
	} {
		if got, err := translate(instance, form); got != want {
			t.Errorf("%q gives %v\n%s", form, err, got)
		}
	}
}

func TestDamageGetsItsLineAndCause(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"ENDATA\n", "", "p.mps:13: the file ends in BOUNDS with no ENDATA"},
		{" G need", " X need", "p.mps:4: a line of ROWS"},
		{" G need", " G room", `p.mps:5: there are two rows named "room"`},
		{"buy room -1", "buy hall -1", `p.mps:8: ROWS has no row "hall"`},
		{"buy room -1", "buy need -1", `p.mps:8: column "buy" has a second entry in row "need"`},
		{"buy room -1", "buy room", "p.mps:8: a line of COLUMNS"},
		{"buy room -1", "buy room 1,5", `p.mps:8: "1,5" is not a number`},
		{"buy room -1", "buy room 1e9999999999", "p.mps:8: \"1e9999999999\" is beyond the limits"},
		{"rhs need 1", "rhs need 1e30", `p.mps:11: row "need": no value can meet`},
		{"rhs need 1", "rhs room 1", `p.mps:11: row "room": RHS gives it a second value`},
		{"UP set buy 6", "UP set buy", "p.mps:13: a bound of type UP is"},
		{"UP set buy 6", "UP set buy NaN", `p.mps:13: "NaN" is not a number`},
		{"UP set buy 6", "UP set sell 6", `p.mps:13: COLUMNS has no column "sell"`},
		{"UP set", "XX set", `p.mps:13: "XX" is no type of bound`},
		{"BOUNDS", "BONDS", `p.mps:12: "BONDS" is no section`},
		{"BOUNDS", "QUADOBJ", "p.mps:12: the section QUADOBJ is an extension"},
		{"LO 4", "LO 1 4", "p.aux:5: the number 4 belongs to no keyword"},
		{"LO 4\n", "", "p.aux: there are 0 costs (LO) for the follower's 1 variables"},
		{"LO 4", "LO", "p.aux:5: LO has no value"},
		{"LO 4", "LO four", `p.aux:5: "four" is not a number`},
		{"N 1", "N 2", "p.aux:1: the follower is said to have 2 variables, and the file lists 1"},
		{"LR 1", "LR 2", `p.aux:4: the MPS file has no row "2"; it has 2, counted from 0`},
		{"LC 1", "LC sell", `p.aux:3: the MPS file has no column "sell"`},
		{"M 1", "M 2 LR 1", `p.aux:4: the row "1" is listed already, in line 2`},
		{"OS -1", "OS 0", `p.aux:6: the sense "0"`},
		{"OS -1", "IC 1 IB 1", "p.aux:6: there are 1 costs of interdiction (IC) for the MPS file's 2 columns"},
		{"OS -1", "IC 1 IC 1 IB 1", `p.aux:6: the column "ship" cannot be interdicted`},
		{auxiliary, "Read me first.", "p.aux: this is not an auxiliary file"},
		{instance, zipped(instance)[:40], "p.mps: the file is damaged or cut short"},
		{instance, "\n", "p.mps: the file is empty"},
	} {
		if _, err := translate(swap(instance, c.old, c.new), swap(auxiliary, c.old, c.new)); !strings.HasPrefix(fmt.Sprint(err), c.want) {
			t.Errorf("%q gives %v, want %s", c.new, err, c.want)
		}
	}
}

// check demands a model that parses, or an error that names a file.
func check(t *testing.T, instance, auxiliary string) {
	t.Helper()
	source, err := translate(instance, auxiliary)
	if err != nil && !strings.HasPrefix(err.Error(), "p.") {
		t.Fatal(err)
	}
	if _, broken := lang.Format("p.blv", []byte(source)); err == nil && broken != nil {
		t.Fatalf("%v\n%s", broken, source)
	}
}

func FuzzInstance(f *testing.F) {
	f.Add(instance)
	if archive, err := txtar.ParseFile("testdata/standard.txtar"); err == nil {
		f.Add(string(archive.Files[0].Data))
	}
	f.Fuzz(func(t *testing.T, text string) { check(t, text, "") })
}

func FuzzAuxiliary(f *testing.F) {
	f.Add(auxiliary)
	f.Add("N 2 M 1 LC 2 LC 3 LR 3 LO 1 LO 2 IC 1 IC 2 IB 2")
	f.Add("@NAME\nt\n@NUMVARS 1 @VARSBEGIN ship 4 @VARSEND @CONSTRSBEGIN room @CONSTRSEND")
	f.Fuzz(func(t *testing.T, text string) { check(t, swap(instance, "ENDATA", " UP set ship 9\nENDATA"), text) })
}
