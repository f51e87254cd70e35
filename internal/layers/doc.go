// Package layers tests the direction of imports, which docs/architecture.md describes, and that no test hook ships.
package layers
