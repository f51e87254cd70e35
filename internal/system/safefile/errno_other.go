//go:build !windows

package safefile

func portable(err error) error { return err }
