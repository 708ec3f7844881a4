package lang_test

import (
	"bytes"
	"flag"
	"os"
	"testing"

	"github.com/blv-lang/blv/lang"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestFormat(t *testing.T) {
	const golden = "testdata/tidy.blv"
	got, err := lang.Format("untidy.blv", readFile(t, "testdata/untidy.blv"))
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(golden, got, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want := readFile(t, golden); !bytes.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestFormatKeepsTheBytesOfALegacyComment(t *testing.T) {
	const source = "const c = 1  # \xf6\xe5\xed\xe0\n"
	if got, err := lang.Format("a.blv", []byte(source)); err != nil || string(got) != source {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzFormat(f *testing.F) {
	f.Add(readFile(f, "testdata/untidy.blv"))
	f.Add(readFile(f, "testdata/tidy.blv"))
	f.Add([]byte("\xff\xfex\x00=\x001\x00"))
	f.Add([]byte("multiplier c = [1e-3, A[1, 2..n]]; f(x for x in v, i in 1..2); min\n2x < (0,5"))
	f.Fuzz(func(t *testing.T, source []byte) {
		once, err := lang.Format("a.blv", source)
		if err != nil {
			if err.Error() == "" {
				t.Fatal("an empty error")
			}
			return
		}
		if twice, err := lang.Format("a.blv", once); err != nil || !bytes.Equal(once, twice) {
			t.Fatalf("formatting %q again gives %q, %v", once, twice, err)
		}
	})
}
