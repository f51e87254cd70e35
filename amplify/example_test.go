package amplify_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"

	"github.com/privamp/privamp/amplify"
)

func Example() {
	ctx := context.Background()
	key := make([]byte, 250) // both parties hold it, and 200 of its bits have leaked
	rand.Read(key)
	plan, err := amplify.NewPlan(2000, amplify.Leak(200))
	if err != nil {
		log.Fatal(err)
	}

	// The first party makes its pad, and publishes the seed.
	firstPad, sent, err := plan.Extract(ctx, key)
	if err != nil {
		log.Fatal(err)
	}
	file, err := sent.MarshalBinary()
	if err != nil {
		log.Fatal(err)
	}

	// The second party checks the seed, with a fingerprint that came over a trusted channel.
	seed, err := amplify.ParseSeed(file)
	if err != nil || seed.Fingerprint() != sent.Fingerprint() {
		log.Fatal("the seed was altered")
	}
	secondPad, err := plan.Derive(ctx, key, seed)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(secondPad), bytes.Equal(firstPad, secondPad), plan.Budget().Log2Epsilon)
	// Output: 201 true -65
}

func ExampleNewPlan() {
	_, err := amplify.NewPlan(2000, amplify.Leak(1900))
	if short, ok := errors.AsType[*amplify.BudgetError](err); ok {
		fmt.Println(short.MissingBits, "bits are missing")
	}
	// Output: 98 bits are missing
}

func ExampleHasher() {
	// With the seed 1000000, the Toeplitz matrix is the identity.
	h, err := amplify.NewHasher(amplify.Toeplitz, 4, 4, []byte{0b1000000_0})
	if err != nil {
		log.Fatal(err)
	}
	out := make([]byte, 1)
	if err := h.Hash(out, []byte{0b1011_0000}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%08b\n", out[0])
	// Output: 10110000
}
