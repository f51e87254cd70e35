//go:build !linux

package safefile

import (
	"errors"
	"io/fs"
	"os"
)

func openUnnamed(string, fs.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func linkUnnamed(*os.File, string) error { return errors.ErrUnsupported }

func mayHaveLinks(fs.FileInfo) bool { return true }

func startWriteback(*os.File, int64, int64) {}

func release(*os.File, int64) {}

func dropCache(*os.File, int64, int64) {}
