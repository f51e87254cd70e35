// Package conformance holds the tests that compare every public way of hashing with the definition:
// each plan, tier and limit, through each entry that has a source or a sink of its own.
//
// They need the build tag hooks, as do other packages' tests of faults. Without that tag, the one test here
// runs all of those.
//
// A longer run, on fresh random shapes, keys and seeds:
//
//	go test -tags hooks ./internal/conformance -run Soak -soak 10m -timeout 0 -v
package conformance
