//go:build !amd64 || purego

package dense

func supportedKernels() []*kernelSet { return []*kernelSet{portableKernels()} }
