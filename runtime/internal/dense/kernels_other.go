package dense

func supportedKernels() []*kernelSet { return []*kernelSet{portableKernels()} }
