package dense

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHugePages(memory []float64) {
	start := unsafe.Pointer(&memory[0])
	bytes := unsafe.Slice((*byte)(start), len(memory)*int(unsafe.Sizeof(memory[0])))
	toPage := -uintptr(start) % uintptr(os.Getpagesize())
	_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE) // only advice: a refusal changes nothing
}
