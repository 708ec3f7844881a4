// Package race holds only benchmarks, which time the dense kernels beside
// OpenBLAS. They load it at run time, and skip where it is not installed.
package race
