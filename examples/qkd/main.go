// Qkd takes two parties from photons to a one-time-pad message, over a simulated BB84 link.
//
//	go run ./examples/qkd
//	go run ./examples/qkd -intercept 0.5
//
// The photons are single, and the public channel is taken to be authenticated. Whoever knows the
// simulation's seed knows the key, so the pad is only for show.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/otp"
)

const (
	// The bound holds only for a limit that was fixed before the sample was seen.
	toleratedErrorRate = 0.05
	sampleOneIn        = 5
	minPhotons         = 1000
	maxPhotons         = 100_000_000
	message            = "Meet at the north gate at noon."
)

var errTooNoisy = errors.New("the link is too noisy, or somebody is listening, so no key was made")

func main() {
	var l link
	flag.IntVar(&l.photons, "photons", 200_000, "how many photons Alice sends")
	flag.Float64Var(&l.noise, "noise", 0.02, "the share of bits that the link flips")
	flag.Float64Var(&l.intercept, "intercept", 0, "the share of photons that Eve measures and resends")
	seed := flag.Uint64("seed", 1, "the seed of the simulation")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, l, *seed); err != nil {
		fmt.Fprintln(os.Stderr, "qkd:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, w io.Writer, l link, seed uint64) error {
	if err := l.check(); err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(seed, 0))
	alice, bob := l.exchange(random)
	fmt.Fprintf(w, "sifting        %d of %d photons were measured in Alice's basis\n", len(alice), l.photons)

	// The sample is drawn after the photons have passed, so that Eve cannot avoid disturbing it.
	random.Shuffle(len(alice), func(i, j int) {
		alice[i], alice[j] = alice[j], alice[i]
		bob[i], bob[j] = bob[j], bob[i]
	})
	sampleBits := len(alice) / sampleOneIn
	wrong := differences(alice[:sampleBits], bob[:sampleBits])
	errorRate := float64(wrong) / float64(sampleBits)
	alice, bob = alice[sampleBits:], bob[sampleBits:]
	fmt.Fprintf(w, "sampling       %d of %d bits differ: %.2f%%, with %g%% tolerated\n",
		wrong, sampleBits, 100*errorRate, 100*toleratedErrorRate)
	if errorRate > toleratedErrorRate {
		return fmt.Errorf("the error rate of %.2f%% is above %g%%: %w",
			100*errorRate, 100*toleratedErrorRate, errTooNoisy)
	}

	// The key may have a few more errors than the sample showed.
	correctedRate := errorRate + 3*math.Sqrt(float64(wrong+1))/float64(sampleBits)
	entropy := amplify.BB84Run{SampleBits: sampleBits, ErrorRate: toleratedErrorRate, Quality: 1}.Entropy()
	plan, err := amplify.NewPlan(len(alice), entropy, amplify.ErrorRate(min(0.11, max(0.0001, correctedRate))))
	if err != nil {
		return fmt.Errorf("try more photons: %w", err)
	}
	alicePad, bobPad, fingerprint, err := makePads(ctx, plan, alice, bob)
	if err != nil {
		return err
	}
	b := plan.Budget()
	fmt.Fprintf(w, "correction     %d of %d bits corrected, for a syndrome of %d\n",
		differences(alice, bob), len(bob), b.SyndromeBits)
	fmt.Fprintf(w, "confirmation   the keys give the same %d-bit tag\n", b.ConfirmBits)
	fmt.Fprintf(w, "amplification  %d bits give a pad of %d, within 2^%.1f of uniform\n",
		b.KeyBits, b.OutputBits, b.Log2Epsilon)

	received, err := send(ctx, alicePad, bobPad, fingerprint)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "message        Bob reads %q\n", received)
	return nil
}

// makePads corrects, confirms and amplifies the keys. Only the seed file passes from Alice to Bob.
func makePads(
	ctx context.Context, plan *amplify.Plan, alice, bob []byte,
) (alicePad, bobPad []byte, fingerprint string, err error) {
	alicePad, sent, err := plan.Extract(ctx, pack(alice))
	if err != nil {
		return nil, nil, "", err
	}
	file, err := sent.MarshalBinary()
	if err != nil {
		return nil, nil, "", err
	}
	received, err := amplify.ParseSeed(file)
	if err != nil {
		return nil, nil, "", err
	}
	bobPad, err = plan.Derive(ctx, pack(bob), received)
	return alicePad, bobPad, received.Fingerprint(), err
}

// send encrypts the message with Alice's pad, and returns what Bob decrypts with his.
func send(ctx context.Context, alicePad, bobPad []byte, label string) (string, error) {
	folder, err := os.MkdirTemp("", "qkd")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(folder)
	strict := otp.WithStrict(true) // as for every seed that Extract makes
	first, second := otp.Config{Role: otp.First, Label: label}, otp.Config{Role: otp.Second, Label: label}
	alice, err := otp.Create(filepath.Join(folder, "alice.pad"), alicePad, first, strict)
	if err != nil {
		return "", err
	}
	bob, err := otp.Create(filepath.Join(folder, "bob.pad"), bobPad, second, strict)
	if err != nil {
		return "", err
	}
	var wire, plaintext bytes.Buffer
	if _, err := alice.Encrypt(ctx, &wire, strings.NewReader(message)); err != nil {
		return "", err
	}
	_, err = bob.Decrypt(ctx, &plaintext, &wire)
	return plaintext.String(), err
}

func differences(a, b []byte) (count int) {
	for i := range a {
		count += int(a[i] ^ b[i])
	}
	return count
}

// pack turns a byte for each bit into the bit order of package amplify.
func pack(bits []byte) []byte {
	packed := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		packed[i/8] |= bit << (7 - i%8)
	}
	return packed
}
