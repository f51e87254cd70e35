// Package plausible refuses strings that are too regular for the min-entropy that they are said to have.
//
// Fix a prefix code. Fewer than 2^c strings have a codeword shorter than c bits, and a source of
// min-entropy k gives each with probability at most 2^-k. So it gives a codeword shorter than
// k - margin with probability at most 2^-margin. A long codeword proves nothing.
//
// A codeword names a lag d and a number of lanes. It holds the first d bits as they are, and then the
// string x[i] XOR x[i-d], or x itself for d = 0, lane by lane. Lane b is the n_b bits whose place is b
// modulo the number of lanes. It is written as the number w_b that are set, and then which of the strings
// of that weight it is. That takes at most
//
//	name + d + Σ n_b·h(w_b/n_b) + log2(n_b + 1)
//
// bits, where h is the binary entropy. Lanes see a bias at fixed places, as in text or wide numbers.
// A lag sees copies, complements, periods, and numbers that take only two values.
//
// Three searches for a short codeword share the code. [Test] tries d = 0 with 8 lanes, whose name is one
// bit, on weights that are counted as a string passes by. [Search] tries the others, whose names are
// 2 + log2(5n) bits for a string of n, and a list of copies (copies.go), whose names take an eighth of the code.
// How it picks its lags cannot affect the bound. [SampleTest] has the last eighth, for a string of numbers.
package plausible
