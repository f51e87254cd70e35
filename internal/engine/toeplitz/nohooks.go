//go:build !hooks

package toeplitz

// observe shows a plan to tests in hooks.go. Here it compiles to nothing.
func observe(Plan) {}
