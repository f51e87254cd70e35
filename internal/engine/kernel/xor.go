package kernel

var xorRuns = portable(xorRunsGeneric)

// Xor adds src to dst, which has the same length. They must not overlap.
func (t Tier) Xor(dst, src []uint64) {
	require(len(dst) == len(src))
	t.XorRuns(dst, src, len(dst), 0, 1)
}

// XorRuns adds count runs of src to the same places in dst. Each has run words, and starts stride
// words after the one before. No run of src may overlap a run of dst.
func (t Tier) XorRuns(dst, src []uint64, run, stride, count int) {
	if run <= 0 || count <= 0 {
		return
	}
	require(stride >= 0 && (count-1)*stride+run <= min(len(dst), len(src)))
	xorRuns[t](dst, src, run, stride, count)
}

func xorRunsGeneric(dst, src []uint64, run, stride, count int) {
	for i := range count {
		d, s := dst[i*stride:][:run], src[i*stride:][:run]
		for ; len(d) >= 4 && len(s) >= 4; d, s = d[4:], s[4:] {
			d[0], d[1], d[2], d[3] = d[0]^s[0], d[1]^s[1], d[2]^s[2], d[3]^s[3]
		}
		for j := range d {
			d[j] ^= s[j]
		}
	}
}
