//go:build !purego

package dense

import "golang.org/x/sys/cpu"

// supportedKernels lists the sets that this processor can run, the best first.
func supportedKernels() []*kernelSet {
	var sets []*kernelSet
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
			sets = append(sets, avx512Kernels())
		}
		sets = append(sets, avx2Kernels())
	}
	return append(sets, portableKernels())
}

func avx2Kernels() *kernelSet {
	return &kernelSet{
		name: "AVX2", tileRows: 4, tileCols: 4 * tileVectors, width: 4,
		fullTile: fullTileAVX2,
		edgeTiles: [][tileVectors]func(*tile){
			{tile1x1AVX2, tile1x2AVX2, tile1x3AVX2},
			{tile2x1AVX2, tile2x2AVX2, tile2x3AVX2},
			{tile3x1AVX2, tile3x2AVX2, tile3x3AVX2},
			{tile4x1AVX2, tile4x2AVX2, tile4x3AVX2},
		},
		dot: dotAVX2, sum: sumAVX2, combine: combineAVX2, solveBand: solveBandAVX2,
		pairs: pairsAVX2, spread: spreadAVX2, pack: packAVX, transpose: transposeAVX,
	}
}

func avx512Kernels() *kernelSet {
	return &kernelSet{
		name: "AVX512", tileRows: 8, tileCols: 8 * tileVectors, width: 8,
		fullTile: fullTileAVX512,
		edgeTiles: [][tileVectors]func(*tile){
			{tile1x1AVX512, tile1x2AVX512, tile1x3AVX512},
			{tile2x1AVX512, tile2x2AVX512, tile2x3AVX512},
			{tile3x1AVX512, tile3x2AVX512, tile3x3AVX512},
			{tile4x1AVX512, tile4x2AVX512, tile4x3AVX512},
			{tile5x1AVX512, tile5x2AVX512, tile5x3AVX512},
			{tile6x1AVX512, tile6x2AVX512, tile6x3AVX512},
			{tile7x1AVX512, tile7x2AVX512, tile7x3AVX512},
			{tile8x1AVX512, tile8x2AVX512, tile8x3AVX512},
		},
		dot: dotAVX512, sum: sumAVX512, combine: combineAVX512, solveBand: solveBandAVX512,
		pairs: pairsAVX512, spread: spreadAVX512, pack: packAVX, transpose: transposeAVX,
	}
}
