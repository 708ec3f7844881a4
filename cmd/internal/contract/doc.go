// Package contract holds the tests of two promises about the whole module: which
// package may import which, and that the exported API only grows.
package contract
