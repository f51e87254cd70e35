//go:build purego || !amd64

package kernel

func accelerated() []Tier { return nil }
