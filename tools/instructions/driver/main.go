// Driver repeats one job, so that tools/instructions can count its instructions. It uses only the
// public API, and so builds against older versions too.
//
//	driver hash|correct KEYBITS REPEATS
package main

import (
	"bytes"
	"context"
	"log"
	"math/rand/v2"
	"os"
	"strconv"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/reconcile"
)

// A job does its set-up, and returns the work to repeat.
type job func(keyBits int) func()

var jobs = map[string]job{"hash": hash, "correct": correct}

func main() {
	if len(os.Args) != 4 || jobs[os.Args[1]] == nil {
		log.Fatal("usage: driver hash|correct KEYBITS REPEATS")
	}
	keyBits, err := strconv.Atoi(os.Args[2])
	check(err)
	repeats, err := strconv.Atoi(os.Args[3])
	check(err)
	work := jobs[os.Args[1]](keyBits)
	for range repeats {
		work()
	}
}

// hash takes a new seed, and hashes a key to half its length.
func hash(keyBits int) func() {
	// The seed has keyBits - 1 bits, so the last bit of its last byte is zero.
	key, seed, pad := randomBytes(keyBits/8), randomBytes(keyBits/8), make([]byte, keyBits/16)
	seed[len(seed)-1] &^= 1
	h, err := amplify.NewHasher(amplify.ModifiedToeplitz, keyBits, keyBits/2, seed, amplify.WithThreads(1))
	check(err)
	return func() {
		check(h.Reseed(seed))
		check(h.Hash(pad, key))
	}
}

// correct is the second party's correction of a key with 2% of errors.
func correct(keyBits int) func() {
	const errorRate = 0.02
	ctx, oneThread := context.Background(), amplify.WithThreads(1)
	code, err := reconcile.New(keyBits, errorRate, 1)
	check(err)
	key := randomBytes(keyBits / 8)
	syndrome, err := code.Syndrome(ctx, key, oneThread)
	check(err)
	noisy := bytes.Clone(key)
	for _, i := range rand.New(random).Perm(keyBits)[:int(errorRate*float64(keyBits))] {
		noisy[i/8] ^= 1 << (i % 8)
	}
	return func() {
		corrected, _, err := code.Correct(ctx, noisy, syndrome, oneThread)
		check(err)
		if !bytes.Equal(corrected, key) {
			log.Fatal("the corrected key is wrong")
		}
	}
}

// random has a fixed seed, so that every run does the same work.
var random = rand.NewChaCha8([32]byte{})

func randomBytes(n int) []byte {
	b := make([]byte, n)
	random.Read(b)
	return b
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
