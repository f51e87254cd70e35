// Package layers holds the test of the direction of imports, which docs/architecture.md describes.
package layers
