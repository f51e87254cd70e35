//go:build !linux

package memory

import "math"

func adviseHugePages([]byte) {}

// available sets no limit: these systems page to disk, and the user can give one.
func available() int64 { return math.MaxInt64 }

func populate([]byte) {}
