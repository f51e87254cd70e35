// Package compat holds, as tests, the two promises of each release: programs keep working, and stored
// data keeps opening.
//
// The folder api lists all that has been published. Lines are only ever added, with
// `go test ./internal/compat -add`. testdata has a folder of files for each version of the formats, and
// those never change. The parsers are fuzzed here too, starting from those files.
package compat
