//go:build !hooks

package safefile

// step marks a change to the disk that tests can fail in hooks.go. Here it compiles to nothing.
func step(string) error { return nil }
