package expand

import (
	"fmt"
	"strings"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/bytecode/table"
	"github.com/blv-lang/blv/stdlib"
)

// sheet is a table, or one row of it.
type sheet struct {
	*columns
	row int // from 0, or wholeSheet
}

const wholeSheet = -1

// columns converts a table's columns as they are asked for, each once.
type columns struct {
	table  *table.Table
	byName map[string]value
	all    []value // by place; nil until a loop names a row's entries
}

func (s *sheet) String() string {
	if s.row == wholeSheet {
		return "a table"
	}
	return "a row of a table"
}

func (s *sheet) columnList() string {
	return fmt.Sprintf("%.200s", strings.Join(s.table.Headers(), ", "))
}

func (s *sheet) rowAt(i int) value { return datumValue(&sheet{s.columns, i}) }

// dataFile reads a table or a matrix.
func (e *expander) dataFile(function string, argument lang.Expr) value {
	pos, v := argument.Pos(), e.evalData(argument)
	written, isText := v.datum.(*text)
	if !v.valid() {
		return v
	} else if !isText || v.rank != scalarRank {
		return e.fail(pos, function+" takes the name of a CSV file, not "+v.String(), "write "+function+`("data.csv"), or a matrix as [[1, 2], [3, 4]]`)
	}
	key := dataKey{function, e.frame.unit.beside(written.content)}
	if _, bundled := stdlib.Data(written.content); bundled {
		key.path = written.content
	}
	loaded, known := e.data[key]
	if !known {
		loaded = e.loadData(pos, key)
		e.data[key] = loaded
	}
	return loaded
}

type dataKey struct{ function, path string }

func (e *expander) loadData(pos lang.Pos, key dataKey) value {
	data, bundled := stdlib.Data(key.path)
	if !bundled {
		var err error
		if data, err = e.readFile(key.path); err != nil {
			return e.fail(pos, fmt.Sprintf("cannot read %s: %v", key.path, err), "the path is taken from the folder of the file in which it stands")
		}
	}
	if !e.spend(pos, len(data)/termWork) {
		return value{}
	}
	if key.function == "table" {
		t, err := table.Read(key.path, data)
		if err != nil {
			return e.fail(pos, err.Error(), "")
		}
		return datumValue(&sheet{&columns{table: t, byName: map[string]value{}}, wholeSheet})
	}
	rows, err := table.ReadMatrix(key.path, data)
	if err != nil {
		return e.fail(pos, err.Error(), "")
	}
	return e.build(pos, len(rows), func(i int) value {
		return e.build(pos, len(rows[i]), func(j int) value { return scalar(poly.Const(rows[i][j])) })
	})
}

func (e *expander) field(x *lang.Field) value {
	of := e.evalData(x.Of)
	if s, isSheet := of.datum.(*sheet); isSheet && of.rank == scalarRank {
		return e.underHeader(x.Name.Pos(), s, x.Name.Text)
	} else if !of.valid() {
		return of
	}
	remedy := `columns belong to a table: const roads = table("roads.csv")`
	switch strings.ToLower(x.Name.Text) {
	case "t":
		remedy = "write transpose(A)"
	case "lo", "up", "fx", "lb", "ub":
		remedy = "write bounds in the declaration, var x in [lo, hi], or as constraints"
	}
	return e.fail(x.Name.Pos(), fmt.Sprintf("%s has no column %s", of, x.Name.Text), remedy)
}

// indexSheet returns t["unit cost"], the row t[2], or the cell t[2, "unit cost"].
func (e *expander) indexSheet(s *sheet, name string, subscripts []lang.Expr) value {
	x := subscripts[0]
	switch x.(type) {
	case *lang.All, *lang.Range:
		return e.fail(x.Pos(), "a table cannot be sliced", "slice a column, as in t.cost[1..3], or read numbers with matrix")
	}
	v := e.evalData(x)
	header, isText := v.datum.(*text)
	switch {
	case !v.valid():
		return v
	case isText && v.rank == scalarRank && len(subscripts) == 1:
		return e.underHeader(x.Pos(), s, header.content)
	case isText || s.row != wholeSheet:
		return e.fail(x.Pos(), fmt.Sprintf("%s is %s, and cannot take this index", name, s), `write t.cost[2] or t["unit cost"][2]`)
	}
	i, ok := e.whole(x, asIndex)
	switch {
	case !ok:
		return value{}
	case i < 1 || i > s.table.Len():
		return e.fail(x.Pos(), fmt.Sprintf("index %d is out of range: %s has %s", i, name, count(s.table.Len(), "row", "rows")), "rows are numbered from 1, below the header")
	case len(subscripts) > 1:
		return e.indexSheet(&sheet{s.columns, i - 1}, "a row of "+name, subscripts[1:])
	}
	return s.rowAt(i - 1)
}

// underHeader returns a table's column, or a row's cell.
func (e *expander) underHeader(pos lang.Pos, s *sheet, header string) value {
	column, known := s.byName[header]
	if !known {
		cells, err := s.table.Column(header)
		column = e.columnOf(pos, cells, err)
		s.byName[header] = column
	}
	if s.row == wholeSheet || !column.valid() {
		return column
	}
	return column.items[s.row]
}

// cells returns the entries of a row.
func (e *expander) cells(pos lang.Pos, s *sheet) value {
	if s.row == wholeSheet {
		return e.numeric(pos, datumValue(s))
	}
	if s.all == nil {
		if err := s.table.DoubtHeader(); err != nil {
			return e.fail(pos, err.Error(), `add a row of names above it; or, if it is the header, take the columns by name, as in r["2030"] for r in t`)
		}
	}
	return e.build(pos, len(s.table.Headers()), func(j int) value {
		if j == len(s.all) {
			cells, err := s.table.ColumnAt(j)
			s.all = append(s.all, e.columnOf(pos, cells, err))
		}
		if !s.all[j].valid() {
			return value{}
		}
		return s.all[j].items[s.row]
	})
}

func (e *expander) columnOf(pos lang.Pos, cells []table.Cell, err error) value {
	if err != nil {
		return e.fail(pos, err.Error(), "")
	}
	return e.build(pos, len(cells), func(i int) value {
		if !cells[i].IsNumber() {
			return datumValue(&text{cells[i].Text(), &cells[i]})
		}
		c, _ := cells[i].Number() // it is one
		return scalar(poly.Const(c))
	})
}
