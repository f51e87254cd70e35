//go:build hooks

package afft

// ShrinkBlocks makes transforms of 2^25 bits take the paths that those of 2^31 bits take otherwise,
// until restore is called. It is for tests, and no transform may exist at either time.
func ShrinkBlocks() (restore func()) {
	words, passes := l2Words, maxFusedPasses
	l2Words, maxFusedPasses = 1<<12, 1
	return func() { l2Words, maxFusedPasses = words, passes }
}
