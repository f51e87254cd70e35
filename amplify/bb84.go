package amplify

import "math"

type bb84 struct {
	leakBits, sampleBits int
	errorRate, quality   float64
}

// BB84 states the entropy of a sifted, corrected BB84 key, by the finite-key bound of Tomamichel, Lim,
// Gisin and Renner (arXiv:1103.4130). It is for single photons; pass a decoy-state result in with
// [MinEntropy] and [Smoothing].
//
// leakBits is what error correction disclosed. sampleBits further bits were compared, and the run was
// to be aborted if more than errorRate of them differed, a limit fixed before it began. quality is 1
// for perfectly prepared states. The pad is then ε-secret and 2^-t-correct.
func BB84(leakBits, sampleBits int, errorRate, quality float64) Entropy {
	return Entropy{link: &bb84{leakBits, sampleBits, errorRate, quality}}
}

// limits follows
//
//	μ = √( (n+r)/(n·r) · (r+1)/r · ln(4/ε) )
//	m = ⌊ n·(q - h(Q+μ)) - leak - t - 1 - 2·log2(1/ε) ⌋
func (l *bb84) limits(keyBits int, req request) (minEntropy int, room int64, err error) {
	switch {
	case l.sampleBits < 1:
		return 0, 0, errorf(ErrInvalid, "the sample has %d bits, and must have at least one", l.sampleBits)
	case !(0 <= l.errorRate && l.errorRate <= 1 && 0 <= l.quality && l.quality <= 1):
		return 0, 0, errorf(ErrInvalid, "the error rate is %v and the quality %v, and both must be from 0 to 1", l.errorRate, l.quality)
	case !math.IsInf(req.log2Smoothing, -1):
		return 0, 0, errorf(ErrInvalid, "the bound for BB84 has its own smoothing, and takes no other")
	}
	n, r := float64(keyBits), float64(l.sampleBits)
	mu := math.Sqrt((n + r) / (n * r) * (r + 1) / r * (2 - req.log2Epsilon) * math.Ln2)
	h := 1.0
	if p := l.errorRate + mu; p < 0.5 {
		h = -p*math.Log2(p) - (1-p)*math.Log1p(-p)/math.Ln2
	}
	k := n*(l.quality-h-1e-14) - float64(l.leakBits) // less more than the rounding errors
	return int(max(0, k)), int64(math.Floor(below(k - 1 + 2*req.log2Epsilon))), checkPart("leak", l.leakBits, keyBits)
}
