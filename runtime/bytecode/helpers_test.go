package bytecode_test

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"testing"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime/bytecode"
)

const fixturePath = "../../testdata/format1.blvc"

// The frame, restated from docs/bytecode.md so that a change to it fails the tests.
const (
	magic                    = "\x89BLVC\r\n\x1a"
	headerBytes, footerBytes = 20, 4
)

func framed(version uint32, body []byte) []byte {
	data := binary.LittleEndian.AppendUint32([]byte(magic), version)
	data = append(binary.LittleEndian.AppendUint64(data, uint64(len(body))), body...)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func bodyOf(file []byte) []byte {
	end := len(file) - footerBytes
	return file[headerBytes:end:end]
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func fixtureFile(t testing.TB) []byte { return must(os.ReadFile(fixturePath))(t) }

func fixture(t testing.TB) *bytecode.Program { return must(bytecode.Decode(fixtureFile(t)))(t) }

func compile(t testing.TB, source string, o compiler.Options) *bytecode.Program {
	return must(compiler.Compile(t.Context(), "model.blv", []byte(source), o))(t)
}
