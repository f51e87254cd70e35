// Package conformance holds the tests that compare every public way of hashing with the definition:
// each plan, tier and limit, through each entry that has a source or a sink of its own.
//
// A longer run, on fresh random shapes, keys and seeds:
//
//	go test ./internal/conformance -run Soak -soak 10m -timeout 0 -v
package conformance
