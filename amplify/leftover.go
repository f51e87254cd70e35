package amplify

import "math"

// leftoverHash is the leftover hash lemma, which holds for 2-universal families and for no other
// extractor:
//
//	distance ≤ ½·2^((m-k)/2)        information ≤ 2^(m-k) / ln 2
var leftoverHash = &bound{
	longest: func(k int, log2Distance float64) int64 {
		margin := math.Ceil(-2*log2Distance - 2)
		return int64(k) - int64(margin)
	},
	reached: func(k, m int, _ float64) (float64, float64) {
		return float64(m-k)/2 - 1, above(float64(m-k) - math.Log2(math.Ln2))
	},
}
