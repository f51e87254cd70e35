// Package layers tests the direction of imports, which docs/reference/architecture.md describes, and that no test hook
// ships.
package layers
