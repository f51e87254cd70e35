//go:build hooks

package safefile

// Fault, if a test sets it, is called before each step that changes the disk, and can fail it.
var Fault func(step string) error

func step(name string) error {
	if Fault == nil {
		return nil
	}
	return Fault(name)
}
