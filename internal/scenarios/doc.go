// Package scenarios holds one table of what users do, and plays it through the command, Go, C and Python.
// All four must give the table's lengths, bounds, statuses and kinds of warning, and the same pads.
// It uses only public interfaces.
//
// C and Python need gcc and the Python that $PYTHON names:
//
//	go test ./internal/scenarios -with-bindings
package scenarios
