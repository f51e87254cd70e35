package main

import (
	"bytes"
	"context"
	"crypto/sha3"
	"fmt"
	"io"
	"log"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/reconcile"
	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/engine/adaptive"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/trevisan"
	"github.com/privamp/privamp/internal/health"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/system/work"
)

// A target is code that takes a secret.
type target struct {
	name  string
	fixed []byte
	run   func(secret []byte)
	leaky bool // on purpose, to show that the method can tell
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// verdict keeps the compiler from dropping the work.
var verdict = new(bool)

func targets() (all []target) {
	public := make([]byte, 1024)
	for i := range public {
		public[i] = byte(i * 167)
	}
	for _, tier := range kernel.Available() {
		for _, family := range amplify.Families() {
			all = append(all, hashTarget(tier, family, 2001))
			if family != amplify.Matrix && family != amplify.Affine && family != amplify.Prime {
				all = append(all, hashTarget(tier, family, 200_001)) // the FFT
			}
		}
		for _, family := range []amplify.Family{amplify.ModifiedToeplitz, amplify.Circulant, amplify.Field} {
			all = append(all, selfCheckTarget(tier, family))
		}
		all = append(all, trevisanTarget(tier), polyHashTarget(tier, public), plausibilityTarget(tier))
		all = append(all, correctionTarget(tier), adaptiveTarget(tier))
		all = append(all, samplesTarget(tier, 8), samplesTarget(tier, 12), samplesTarget(tier, 24))
		all = append(all, searchTarget(tier, 2048), searchTarget(tier, 1<<16))
	}

	// The fixed guess is right but for its last byte, and a random one is wrong from its first.
	right := [16]byte(public)
	nearly := append(right[:15:15], ^right[15])
	return append(all,
		target{name: "tag comparison", fixed: nearly, run: func(guess []byte) {
			*verdict = field.GF128FromBytes(right).Equal(field.GF128FromBytes([16]byte(guess)))
		}},
		target{name: "leaky: comparison that stops early", fixed: nearly, leaky: true, run: func(guess []byte) {
			i := 0
			for i < len(right) && right[i] == guess[i] {
				i++
			}
			*verdict = i == len(right)
		}},
		target{name: "leaky: product that skips zeros", fixed: make([]byte, 251), leaky: true, run: func(key []byte) {
			var sum uint64
			for i, b := range key {
				if b != 0 {
					sum ^= kernel.Mul64(uint64(b), uint64(public[i]))
				}
			}
			*verdict = sum == 0
		}})
}

func hashTarget(tier kernel.Tier, family amplify.Family, n int) target {
	seed, err := family.DrawSeed(n, n/2)
	check(err)
	h, err := amplify.NewHasher(family, n, n/2, seed, amplify.WithKernel(tier.String()), amplify.WithThreads(1))
	check(err)
	out := make([]byte, (n/2+7)/8)
	run := func(key []byte) { check(h.Hash(out, key)) }
	return target{name: fmt.Sprintf("%v %v, %d bits", tier, family, n), fixed: make([]byte, (n+7)/8), run: run}
}

// selfCheckTarget has a short output, so that the check takes about as long as the hash.
func selfCheckTarget(tier kernel.Tier, family amplify.Family) target {
	const n, m = 8001, 200
	seed, err := family.DrawSeed(n, m)
	check(err)
	opts := []amplify.Option{amplify.WithKernel(tier.String()), amplify.WithThreads(1)}
	run := func(key []byte) {
		ctx := context.Background()
		check(family.HashTo(ctx, io.Discard, bytes.NewReader(key), bytes.NewReader(seed), n, m, opts...))
	}
	return target{name: fmt.Sprintf("%v %v, self-checked", tier, family), fixed: make([]byte, (n+7)/8), run: run}
}

func trevisanTarget(tier kernel.Tier) target {
	shape := trevisan.Shape{KeyBits: 20_001, OutBits: 8, FieldBits: 170}
	seedBits, err := shape.SeedBits()
	check(err)
	job, e := work.New(context.Background(), nil), trevisan.New(tier, 1, shape)
	e.Prepare(&job, &bitstring.Packed{Tier: tier, Len: seedBits, Data: sha3.SumSHAKE128(nil, seedBits/8+1)})
	out := make([]byte, 1)
	run := func(key []byte) {
		x := &bitstring.Packed{Tier: tier, Len: shape.KeyBits, Data: key}
		e.Apply(&job, &bitstring.Packer{Tier: tier, Len: 8, Data: out}, x)
		check(job.Err())
	}
	return target{name: tier.String() + " trevisan", fixed: make([]byte, (shape.KeyBits+7)/8), run: run}
}

// correctionTarget is both parties' work, with the same errors in every key.
func correctionTarget(tier kernel.Tier) target {
	code, err := reconcile.New(2048, 0.02, 1)
	check(err)
	ctx, opts := context.Background(), []amplify.Option{amplify.WithKernel(tier.String()), amplify.WithThreads(1)}
	other := make([]byte, 256)
	run := func(key []byte) {
		syndrome, err := code.Syndrome(ctx, key, opts...)
		check(err)
		copy(other, key)
		for i := 0; i < len(other); i += 10 {
			other[i] ^= 1
		}
		_, _, err = code.Correct(ctx, other, syndrome, opts...)
		check(err)
	}
	return target{name: tier.String() + " error correction", fixed: make([]byte, 256), run: run}
}

// adaptiveTarget is both ends' work, with the same errors in every key. The hint is too low, so that rows are split.
func adaptiveTarget(tier kernel.Tier) target {
	ctx, c := context.Background(), adaptive.Config{Tier: tier, Threads: 1, KeyBits: 2048, Seed: 1}
	other := make([]byte, 256)
	run := func(key []byte) {
		copy(other, key)
		for i := 0; i < len(other); i += 2 {
			other[i] ^= 1
		}
		sender, receiver := adaptive.NewSender(c, key), adaptive.NewReceiver(c, other, adaptive.Hint{Bits: 2048})
		for request, size := receiver.Request(); request != nil; request, size = receiver.Request() {
			answer, err := sender.Answer(ctx, request, size)
			check(err)
			check(receiver.Take(ctx, answer))
		}
	}
	return target{name: tier.String() + " correction at an unknown rate", fixed: make([]byte, 256), run: run}
}

// polyHashTarget is the hash of message tags, whose point is secret.
func polyHashTarget(tier kernel.Tier, public []byte) target {
	run := func(point []byte) {
		h, err := field.NewPolyHashIn(tier.String(), field.GF128FromBytes([16]byte(point)))
		check(err)
		h.Write(public)
		h.WriteLength(uint64(len(public)))
	}
	return target{name: tier.String() + " message tag", fixed: make([]byte, 16), run: run}
}

func plausibilityTarget(tier kernel.Tier) target {
	test, weights := plausible.NewTest(2048, 1800, plausible.Margin), new(plausible.Weights)
	run := func(secret []byte) {
		*weights = plausible.Weights{}
		weights.Add(tier, secret)
		*verdict = test.Passes(weights)
	}
	return target{name: tier.String() + " plausibility", fixed: make([]byte, 256), run: run}
}

// samplesTarget states so little entropy that even zeros pass, and runs the health tests too.
func samplesTarget(tier kernel.Tier, width int) target {
	test := plausible.NewSampleTest(tier, plausible.Samples{Width: width, LSBFirst: true}, 2048, 100, plausible.Margin)
	fresh, block := health.New(width, 0.01), make([]byte, 256, 256+plausible.Slack)
	run := func(secret []byte) {
		copy(block, secret)
		tests := fresh
		*verdict = test.Next(block) == 0 && tests.Add(block, 2048) == nil
	}
	return target{name: fmt.Sprintf("%v samples of %d bits", tier, width), fixed: make([]byte, 256), run: run}
}

// searchTarget has a uniform key as its fixed secret, since the search stops early at one of zeros.
func searchTarget(tier kernel.Tier, n int) target {
	search := plausible.Search{Tier: tier, Bits: n, MinEntropy: n, Margin: plausible.Margin}
	run := func(key []byte) {
		ok, err := search.Passes(context.Background(), bytes.NewReader(key))
		check(err)
		*verdict = ok
	}
	return target{name: fmt.Sprintf("%v search, %d bits", tier, n), fixed: sha3.SumSHAKE128(nil, n/8), run: run}
}
