//go:build !windows

package safefile

func isBusy(error) bool { return false }

func portable(err error) error { return err }
