// Package adaptive corrects the differences between two keys without being told their rate.
package adaptive
