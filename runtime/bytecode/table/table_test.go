package table_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/blv-lang/blv/runtime/bytecode/table"
)

// column returns a column's numbers and quoted texts on one line.
func column(text, name string) (string, error) {
	read, err := table.Read("t.csv", []byte(text))
	if err != nil {
		return "", err
	}
	cells, err := read.Column(name)
	var words []string
	for _, cell := range cells {
		if number, err := cell.Number(); err == nil {
			words = append(words, number.String())
		} else {
			words = append(words, fmt.Sprintf("%q", cell.Text()))
		}
	}
	return strings.Join(words, " "), err
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

func TestSavedFormsGiveTheSameTable(t *testing.T) {
	const tidy = "port,fee\nMalmö,1250.5\nOslo,-0.1\n"
	for name, text := range map[string]string{
		"tidy":              tidy,
		"windows":           "\ufeff" + strings.ReplaceAll(tidy, "\n", "\r\n") + "\x1a",
		"old mac":           strings.ReplaceAll(tidy, "\n", "\r"),
		"tabs":              strings.ReplaceAll(tidy, ",", "\t"),
		"UTF-16":            utf16(tidy, unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, no mark":   utf16(tidy, unicode.BigEndian, unicode.IgnoreBOM),
		"code page":         strings.ReplaceAll(tidy, "ö", "\xf6"),
		"decomposed":        strings.ReplaceAll(tidy, "ö", "o\u0308"),
		"decimal commas":    "port;fee\nMalmö;1.250,5\nOslo;-0,1",
		"quoted commas":     "port,fee\nMalmö,\"1250,5\"\nOslo,\"-0,1\"",
		"thousands":         "port,fee\nMalmö,\"1,250.50\"\nOslo,-.1",
		"typography":        "port;fee\nMalmö;1\u202f250,5\nOslo;−０,１",
		"exponents":         "port,fee\nMalmö,1.2505E+03\nOslo,-1e-1",
		"spaces":            " Port , FEE \n \"Malmö\" , 1250.5\u00a0\n  \nOslo, -0.1 \n",
		"title":             "Fees, by port\n\nport;fee\nMalmö;1250,5\nOslo;-0,1\n",
		"padded title":      "Fees,\n,\nport,fee\nMalmö,1250.5\n,\nOslo,-0.1\n,\n",
		"notes as wide":     "Author,Kim\nSource,harbour office\n\n" + tidy,
		"separator line":    "sep=;\nport;fee\nMalmö;1250.5\nOslo;-0.1\n",
		"empty columns":     ",port,,fee,\n,Malmö,,1250.5,\n,Oslo,,-0.1,\n",
		"row names":         ",port,fee\n0,Malmö,1250.5\n1,Oslo,-0.1\n",
		"unnamed column":    "port,fee,\nMalmö,1250.5,old\nOslo,-0.1,new\n",
		"odd other columns": "port,fee,size,n\nMalmö,1250.5,5\" pipe,\"1,234\"\nOslo,-0.1,a;b,\n",
		"code fence":        "```csv\n" + tidy + "```\n",
	} {
		for header, want := range map[string]string{"port": `"Malmö" "Oslo"`, "fee": "2501/2 -1/10"} {
			if got, err := column(text, header); got != want || err != nil {
				t.Errorf("%s: %s is %s, %v; want %s", name, header, got, err, want)
			}
		}
	}
}

func TestColumns(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a,b\n1.234,x\n", "617/500"},
		{"a;b\n1,234;x\n2,5;y\n", "617/500 5/2"},
		{"a;b\n1.234;0,5\n", "1234"},
		{"a,b\n\"1,234\",0.5\n", "1234"},
		{"a\n1,5\n2\n", "3/2 2"},
		{"Title\n\na\n1\n2\n", "1 2"},
		{"# Saved: 2030-01-02\n# Source: port\na\n1\n2\n", "1 2"},
		{"# a\nx\ny\n", `there is no column "a"; the header has "# a"`},
		{"a,2030\n1,2\n", "1"},
		{"a,b\nx,y\n\nz,w\n", `"x" "z"`},
		{"A,a\n1,2\n", "2"},
		{"a,b\n1/3,1\n01/02,1\n,1\nNaN,1\n1e999,1\n", `1/3 "01/02" "" "NaN" "1e999"`},
		{"a,b\n123456789012345678901234567890.5,1\n", "246913578024691357802469135781/2"},
		{"a;b\n1,234;x\n", `t.csv: row 2, column 1 ("a"): "1,234" is ambiguous: write 1234 if it has thousands, or 1,2340 if it has decimals`},
		{"a;b\n1.234;x\n", `"1.234" is ambiguous`},
		{"a,b\n\"1,234\",x\n", `"1,234" is ambiguous`},
		{"a;b\n1,5;x\n2.5;x\n1,234;x\n", `row 4, column 1 ("a"): "1,234" is ambiguous`},
		{"a,b\n1,5,2\n", "row 2: there are 3 cells, and the header in row 1 has 2"},
		{"a,b\n\"1,2\n3,4\n", "row 2: a quoted cell is not closed"},
		{"a,b\n5\" x,1\n\"1,2\n3,4\n", "row 3: a quoted cell is not closed"},
		{"a,b\n1,2\na,b\n3,4\n", "row 3: the header is repeated"},
		{"b,a\nx,1\ny,2\nTotal,3\n", `row 4, column 1: "Total" sums the rows above it`},
		{"a,a\n1,2\n", `columns 1 and 2 are both named "a"`},
		{"b,c\n1,2\n", `there is no column "a"; the header has "b", "c"`},
		{"a,b\n", "a header and no row of data"},
		{" \n,,\n", "the file is empty"},
		{"PK\x03\x04", "save the sheet as CSV"},
		{"a,b\n1,\x00", "row 2 has a NUL byte"},
	} {
		got, err := column(c.text, "a")
		if err == nil && got != c.want || err != nil && (len(c.want) < 15 || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%q gives %s, %v; want %s", c.text, got, err, c.want)
		}
	}
}

func TestMatrices(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"1,2\n3,4\n", "[[1 2] [3 4]]"},
		{"Samples\n\n1,2\n3,4\n", "[[1 2] [3 4]]"},
		{"Rows;2\n\nx1;x2;x3\nkg;m;s\n1,5;2;3\n4;5;6\n", "[[3/2 2 3] [4 5 6]]"},
		{"load\n1,5\n2\n", "[[3/2] [2]]"},
		{"7", "[[7]]"},
		{"load\n1,5\n2,5\n", `m.csv: row 3: "2,5" is ambiguous`},
		{"1,,3\n4,5,6\n7,8,9\n", "m.csv: row 1, column 2: the cell is empty"},
		{"1,2\n3\n", "m.csv: row 2, column 2: the cell is empty"},
		{"n/a\n2\n", `m.csv: row 1, column 1: "n/a" is not a number`},
		{"5%\n2\n", `m.csv: row 1, column 1: "5%" is not a number; write a percentage`},
		{"1 234\n2 345\n", `m.csv: row 1, column 1: "1 234" is not a number; separate cells`},
		{"x,y\n1,2\n3,oops\n", `m.csv: row 3, column 2 ("y"): "oops" is not a number`},
	} {
		matrix, err := table.ReadMatrix("m.csv", []byte(c.text))
		got := fmt.Sprint(matrix)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%q gives %s; want %s", c.text, got, c.want)
		}
	}
}

func TestTooManyCellsAreRefused(t *testing.T) {
	_, err := table.Read("t.csv", []byte(strings.Repeat(",", 2*table.MaxCells+1)))
	if err == nil || !strings.Contains(err.Error(), "limit of 10000000 cells") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkHundredThousandRows(b *testing.B) {
	var text strings.Builder
	text.WriteString("a,b,c,d,e\n")
	for i := range 100_000 {
		fmt.Fprintf(&text, "%d,%d.25,-0.%d,%d.125,1e-3\n", i, i, i, i%999)
	}
	for b.Loop() {
		if _, err := table.ReadMatrix("m.csv", []byte(text.String())); err != nil {
			b.Fatal(err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n", "T\n\na;b\n1.234,5;\"x\"\n", "a\n1,5\n2\n", "\xff\xfea\x00", "sep=|\na|b\n1/3|1 000", "a,b\nx,1\ny,1\nsum,2"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if matrix, err := table.ReadMatrix("f.csv", data); err == nil && (len(matrix) == 0 || len(matrix[0]) == 0) {
			t.Fatal("an empty matrix")
		}
		read, err := table.Read("f.csv", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f.csv: ") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		for j := range read.Headers() {
			cells, err := read.ColumnAt(j)
			if err == nil && len(cells) != read.Len() {
				t.Fatalf("%d cells in %d rows", len(cells), read.Len())
			}
			for _, cell := range cells {
				if _, err := cell.Number(); cell.IsNumber() != (err == nil) {
					t.Fatalf("%q: IsNumber disagrees with %v", cell.Text(), err)
				}
			}
		}
	})
}
