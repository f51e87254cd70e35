// Package afft computes middle products of long bit strings with the Frobenius additive FFT:
//
//	y[i] = Σ a[j]·s[i+j]   over GF(2).
//
// The result is exact. Running time and memory addresses depend only on the lengths.
//
// The transform comes from "Frobenius Additive Fast Fourier Transform" (arXiv:1802.03932) and
// "Multiplying boolean Polynomials with Frobenius Partitions in Additive Fast Fourier Transform"
// (arXiv:1803.11301). The derivation below is self-contained, and uses the notation of this code.
//
// # The Cantor basis
//
// The map S(x) = x² + x is linear over GF(2). A Cantor basis β₀ … β₆₃ of GF(2^64) has β₀ = 1 and
// S(β_i) = β_(i-1), while S(β₀) = 0. Write ω(p) for the sum of the β_i over the set bits i of the
// integer p, which are its coordinates. In coordinates, S is a shift: S(ω(p)) = ω(p >> 1).
//
// The subspace polynomial s_k is S applied k times, with s_0 = x. It is linear, has degree 2^k and
// coefficients in GF(2), and
//
//	s_k(ω(p)) = ω(p >> k).                                                    (1)
//
// So its roots are the subspace ω(0) … ω(2^k - 1), and it is constant on each coset of that subspace,
// that is, on each aligned run of 2^k points. S is squaring plus the identity, so when b is a power
// of two the binomial theorem leaves only two terms:
//
//	s_b(x) = x^(2^b) + x.                                                     (2)
//
// The Lin–Chung–Han basis of the polynomials is X_j = Π s_t over the set bits t of j. X_j has
// degree j. Because s_(t+k)(x) = s_t(s_k(x)), an index splits into its high and low bits:
//
//	X_(j·2^k + i)(x) = X_j(s_k(x))·X_i(x)   for i < 2^k.                      (3)
//
// # Why one point stands for 64 coefficients
//
// If f has coefficients in GF(2), then f(z²) = f(z)². The value at z therefore also gives the values
// at its conjugates z², z⁴, and so on. If z has 64 distinct conjugates, the one word f(z) does the
// work of 64 evaluations, provided that no other chosen point is among them.
//
// A [Size] with L = Log and C = Cosets evaluates at the C·2^L points
//
//	ω(c_r·2^L + i),   c_r = 2^32 + 2r,   for r < C and i < 2^L.               (4)
//
// By (1), s_L maps all of coset r to u_r = ω(c_r). Squaring is 1 + S, and if 2^t is the lowest set
// bit of e, squaring e times is 1 + S^(2^t) + higher powers of S. For 0 < e < 64, the highest
// coordinate of u_r that this changes is thus 32 - 2^t: one of 31, 30, 28, 24, 16 and 0. The c_r
// differ only in coordinates 1 to 3. So each u_r has 64 conjugates, and no two u_r share any.
//
// Let m_r be the minimal polynomial of u_r. The points (4) and their conjugates are the roots of
// M(x) = Π m_r(s_L(x)), which has degree N = 64·C·2^L, and all N are distinct. The transform F, which
// evaluates f at the points (4), is then a ring isomorphism from GF(2)[x]/M to N/64 words that are
// multiplied pointwise. N bits go in and N bits come out, with no padding.
//
// # The three stages of F
//
// Conversion (convert.go) rewrites f as Σ g[j]·X_j. By (2) and (3) it needs only XORs.
//
// Encoding (encode.go, with the matrices of basis.go) restricts f to each coset. There s_L is the
// constant u_r, so by (3), f agrees with a polynomial of only 2^L coefficients in GF(2^64):
//
//	Σ h_r[i]·X_i,   with h_r[i] = Σ g[j·2^L + i]·X_j(u_r) over j < 64·C.      (5)
//
// Write g as 64·C code rows of 2^L bits. Then (5) multiplies each column i by the same square bit
// matrix, which gives one word for each coset. The matrix is invertible, because a polynomial of
// degree below 64·C that vanishes at every u_r has 64·C roots, and is zero.
//
// Butterflies (butterfly.go) evaluate each h_r on its coset, in layers k = L-1 down to 0. Before
// layer k, the 2^(k+1) words for the points from ω(p) on are the coefficients of a polynomial that
// agrees with f there. Their lower half A and upper half B stand for A + s_k·B. By (1), s_k is
// w = ω(p >> k) on the lower half of those points and w + 1 on the upper half, so
//
//	A ← A + w·B,   then   B ← B + A                                           (6)
//
// leaves the same invariant for two blocks of half the size. w is called the twiddle. After layer 0,
// each word is the value of f at its point. The values together are the spectrum.
//
// # Why the transposed transform gives the middle product
//
// Pair bit strings by ⟨u, v⟩ = Σ u[i]·v[i], and spectra by ⟨U, V⟩ = bit 0 of Σ U[p]·V[p]. Under the
// second pairing, multiplication is its own transpose: ⟨W·U, V⟩ = ⟨U, W·V⟩.
//
// Let b be any polynomial with as many coefficients as y. The product a·b has as many as s, which
// is at most N, so it equals F⁻¹(F(a)·F(b)). Then
//
//	⟨y, b⟩ = Σ a[j]·b[i]·s[i+j] = ⟨s, a·b⟩ = ⟨F⁻ᵀ(s), F(a)·F(b)⟩ = ⟨Fᵀ(F(a)·F⁻ᵀ(s)), b⟩.
//
// This holds for every b, so y is the first bits of
//
//	Fᵀ(F(a)·F⁻ᵀ(s)).                                                          (7)
//
// That takes three transforms of the length of s, where a full product would need the lengths of a
// and s together. F⁻ᵀ(s) can be kept for the next a, and several products can be added before Fᵀ.
//
// Apart from the encoding, F is a sequence of steps x[i] += w·x[j], with w = 1 for a plain XOR. Such
// a step is its own inverse, and its transpose is x[j] += w·x[i]. So one body of code serves for all
// three maps, chosen by a [kernel.Direction]:
//
//	string   map   direction           each step            order of the steps
//	a        F     Forward             x[i] += w·x[j]       bits to spectrum
//	s        F⁻ᵀ   InverseTransposed   x[j] += w·x[i]       bits to spectrum
//	y        Fᵀ    Transposed          x[j] += w·x[i]       spectrum to bits
//
// # Rows, strips, tiles and leaves
//
// The layout keeps each step within a cache. While a string is bits, the conversion sees it as rows
// of 2^16 bits, and the encoding as code rows of 2^L bits. The shorter of the two is a line. A strip
// is a run of adjacent words in a line, and a tile is the same strip of every line, copied together.
// A tile thus holds whole columns of both kinds, and its words can replace it in the same buffer
// (tile.go). With L = 17, a code row is two lines:
//
//	                  ├─── a line: 2^16 bits ───┤
//	                  ┌────────┬───────┬────────┐      ┌───────┐
//	code row 0  row 0 │        │ strip │        │      │       │  1. convert each column of rows
//	            row 1 │        │ strip │        │ copy │ tile  │  2. encode the columns of the even
//	code row 1  row 2 │        │ strip │        │ ───▶ │       │     lines, then of the odd lines
//	            row 3 │        │ strip │        │      │       │
//	             ...  └────────┴───────┴────────┘      └───┬───┘
//	                                                       │ column i gives word i of each coset
//	                  ┌────────────────────────┬───────────▼────────────┬─────
//	words             │   coset 0: 2^L words   │   coset 1: 2^L words   │ ...
//	                  └────────────────────────┴────────────────────────┴─────
//	                              │ layers L-1 to 11 split each coset into leaves
//	                  ┌──────┬────▼─┬──────┬─────
//	leaves            │ leaf │ leaf │ leaf │ ...       2^11 words each
//	                  └──────┴────┬─┴──────┴─────
//	                              │ layers 10 to 8 split a leaf into blocks 0 to 7, of 256 words
//	                  ┌───────────▼─────┬─────────────────┬─────
//	interleaved leaf  │ 0 1 2 3 4 5 6 7 │ 0 1 2 3 4 5 6 7 │ ...
//	                  └─────────────────┴─────────────────┴─────
//	                    word 0 of each    word 1 of each
//
// In an interleaved leaf each block has its own vector lane, so layers 7 to 0 work on whole vectors.
// The conversion within each 2^8 coefficients is postponed to this point for the same reason. That is
// valid because it combines only indices that differ in their low eight bits, and the encoding and
// the layers from 8 up treat all such indices alike. With L = 10 a coset is one short leaf, of half the size.
package afft
