//go:build !windows

package otp

func mayBeRenaming(error) bool { return false }
