package party_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/otp"
)

// sharedKey saves a fresh key as alice/NAME and bob/NAME.
func sharedKey(name string) {
	key := make([]byte, 250)
	rand.Read(key)
	for _, folder := range []string{"alice", "bob"} {
		check(os.MkdirAll(folder, 0o700))
		check(os.WriteFile(filepath.Join(folder, name), key, 0o600))
	}
}

// inTempFolder changes to a new folder until leave is called.
func inTempFolder() (leave func()) {
	home, err := os.Getwd()
	check(err)
	folder, err := os.MkdirTemp("", "example")
	check(err)
	check(os.Chdir(folder))
	return func() {
		check(os.Chdir(home))
		check(os.RemoveAll(folder))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	defer inTempFolder()()
	sharedKey("secret.bin")
	ctx := context.Background()

	// Alice makes her pad, and the public seed file.
	alice := party.Job{Key: "alice/secret.bin", Entropy: amplify.Leak(200), Pad: "alice.pad", Seed: "secret.seed"}
	first, err := party.First(ctx, alice)
	check(err)

	// Bob gets the seed file in the open, and its fingerprint over a channel that he trusts.
	bob := party.Job{Key: "bob/secret.bin", Entropy: amplify.Leak(200), Pad: "bob.pad", Seed: "secret.seed"}
	second, err := party.Second(ctx, bob, party.Fingerprint(first.Fingerprint))
	check(err)
	fmt.Println(second.Budget.OutputBits, "bits, warnings:", second.Warnings)

	// The pads are ready for package otp.
	var message strings.Builder
	pad, err := otp.Open(alice.Pad)
	check(err)
	_, err = pad.Encrypt(ctx, &message, strings.NewReader("Meet me at noon.\n"))
	check(err)
	pad, err = otp.Open(bob.Pad)
	check(err)
	_, err = pad.Decrypt(ctx, os.Stdout, strings.NewReader(message.String()))
	check(err)
	// Output:
	// 1608 bits, warnings: []
	// Meet me at noon.
}

// Each round of key authenticates the seed of the next, so that only the first needs a fingerprint.
func ExampleAuthPad() {
	defer inTempFolder()()
	ctx := context.Background()
	job := func(folder, round string) party.Job {
		name := filepath.Join(folder, round)
		return party.Job{Key: name + ".bin", Entropy: amplify.Leak(200), Pad: name + ".pad", Seed: round + ".seed"}
	}

	sharedKey("one.bin")
	first, err := party.First(ctx, job("alice", "one"))
	check(err)
	_, err = party.Second(ctx, job("bob", "one"), party.Fingerprint(first.Fingerprint))
	check(err)

	sharedKey("two.bin")
	alice := job("alice", "two")
	alice.AuthPad = "alice/one.pad"
	_, err = party.First(ctx, alice)
	check(err)
	second, err := party.Second(ctx, job("bob", "two"), party.AuthPad("bob/one.pad"))
	check(err)
	fmt.Println(second.Budget.OutputBits, "bits, warnings:", second.Warnings)
	// Output: 1608 bits, warnings: []
}

// A key in memory is kept from being spent twice by a ledger that the job names.
func ExampleFirst_keyInMemory() {
	defer inTempFolder()()
	key := make([]byte, 250)
	rand.Read(key)
	for _, name := range []string{"a", "b"} {
		job := party.Job{KeyData: key, Ledger: "link.used", Entropy: amplify.Leak(200)}
		job.Pad, job.Seed = name+".pad", name+".seed"
		_, err := party.First(context.Background(), job)
		fmt.Println(name, err == nil)
	}
	// Output:
	// a true
	// b false
}

func ExampleExtract() {
	key := make([]byte, 250)
	rand.Read(key)
	job := party.Job{KeyData: key, Entropy: amplify.Leak(200)}
	pad, seedFile, first, err := party.Extract(context.Background(), job)
	if err != nil {
		log.Fatal(err)
	}

	job.SeedData, job.Earlier = seedFile, first.Earlier
	same, _, err := party.Derive(context.Background(), job, party.Fingerprint(first.Fingerprint))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(pad), bytes.Equal(pad, same))
	// Output: 201 true
}
