package cli

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	goruntime "runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestSizes(t *testing.T) {
	for text, want := range map[string]Size{
		"8GiB": 8 << 30, "8g": 8 << 30, "1.5 MiB": 3 << 19, "2GB": 2e9, "4096": 4096, "10B": 10,
		"": 0, "GiB": 0, "-1GiB": 0, "0": 0, "8GG": 0, "8iB": 0, "8PiB": 0, "NaN": 0, "1e30GiB": 0,
	} {
		var got Size
		if err := got.UnmarshalText([]byte(text)); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{"90s": 90 * time.Second, "1.5": 1500 * time.Millisecond, "1h30m": 90 * time.Minute, "-1s": 0, "soon": 0, "": 0} {
		var got Duration
		if err := got.UnmarshalText([]byte(text)); got != Duration(want) || (err != nil) != (want == 0) {
			t.Errorf("%q gives %v, %v; want %v", text, time.Duration(got), err, want)
		}
	}
}

func TestAwaitWaitsOnlyBrieflyAfterTheLimit(t *testing.T) {
	for overrun, want := range map[time.Duration]error{grace / 2: nil, time.Hour: context.DeadlineExceeded} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := WithLimit(t.Context(), Duration(time.Minute))
			defer cancel()
			started := time.Now()
			_, err := Await(ctx, func() (int, error) {
				time.Sleep(time.Minute + overrun)
				return 1, nil
			})
			if late := time.Since(started) - time.Minute; !errors.Is(err, want) || late >= time.Second {
				t.Errorf("work that overran by %v gave %v, %v late", overrun, err, late)
			}
			time.Sleep(overrun)
		})
	}
}

func TestReadRefusesAFileOverItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	for size, refused := range map[int]bool{0: false, 1 << 20: false, 1<<20 + 1: true} {
		if err := Write(path, make([]byte, size)); err != nil {
			t.Fatal(err)
		}
		data, err := Read(path, func([]byte) int64 { return 1 })
		if refused != (err != nil && strings.Contains(err.Error(), "limit of 1 MiB")) || !refused && len(data) != size {
			t.Errorf("%d bytes were read as %d, %v", size, len(data), err)
		}
	}
}

func TestWriteKeepsLinksAndPermissionsAndLeavesNoDraft(t *testing.T) {
	if goruntime.GOOS == "windows" {
		t.Skip("needs links and permissions")
	}
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("private", []byte("old"), 0o600), os.Symlink("private", "link"), Write("link", []byte("new"))); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile("private")
	info, _ := os.Stat("private")
	entries, _ := os.ReadDir(".")
	if string(data) != "new" || info.Mode().Perm() != 0o600 || len(entries) != 2 {
		t.Errorf("the target holds %q with mode %v, among %v", data, info.Mode(), entries)
	}
	if err := CheckOutput("link", "private"); err == nil {
		t.Error("an output that links to the input was allowed")
	}
}
