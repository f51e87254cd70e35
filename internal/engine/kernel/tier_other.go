//go:build purego || !(amd64 || arm64)

package kernel

func accelerated() []Tier { return nil }
