package safefile

import "time"

// WhileBusy repeats a call for up to two seconds while another program keeps it from its file. That
// happens only on Windows, where a rename bars readers, and a reader or a virus scanner bars a rename.
func WhileBusy(call func() error) error {
	start := time.Now()
	for {
		err := call()
		if !isBusy(err) || time.Since(start) > 2*time.Second {
			return err
		}
		time.Sleep(5 * time.Millisecond)
	}
}
