// Qkd takes two parties from photons to a shared key, over a simulated BB84 link.
//
//	go run ./examples/qkd
//	go run ./examples/qkd -intercept 0.5
//
// Whoever knows the simulation's seed knows the key, so it is only for show.
package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"flag"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/internal/photons"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

func main() {
	var channel photons.Channel
	count := flag.Int("photons", 200_000, "how many photons Alice sends")
	flag.Float64Var(&channel.Noise, "noise", 0.02, "the share of bits that the link flips")
	flag.Float64Var(&channel.Intercept, "intercept", 0, "the share of photons that Eve measures and resends")
	seed := flag.Uint64("seed", 1, "the seed of the simulation")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, channel, *count, *seed); err != nil {
		fmt.Fprintln(os.Stderr, "qkd:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, w io.Writer, channel photons.Channel, count int, seed uint64) error {
	if err := check(channel, count); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "qkd")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	pad := make([]byte, 201) // shared beforehand, to authenticate the first block
	rand.Read(pad)
	alice, aliceErr := newStore(ctx, filepath.Join(folder, "alice"), pad, otp.First)
	bob, bobErr := newStore(ctx, filepath.Join(folder, "bob"), pad, otp.Second)
	if err := cmp.Or(aliceErr, bobErr); err != nil {
		return err
	}

	sent, measured := channel.Send(mathrand.New(mathrand.NewPCG(seed, 0)), count)
	aliceConn, bobConn := net.Pipe()
	bobDone := make(chan error)
	go func() { bobDone <- end(ctx, io.Discard, bobConn, bob, measured) }()
	aliceErr = end(ctx, w, aliceConn, alice, sent)
	bobErr = <-bobDone
	if err := cmp.Or(aliceErr, bobErr); err != nil {
		return err
	}

	taken, err := alice.Take(ctx, 256, 1)
	if err != nil {
		return err
	}
	claimed, err := bob.Claim(ctx, taken[0].ID)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "Alice takes    %x\nBob claims     %x\n", taken[0].Bytes, claimed[0].Bytes)
	return nil
}

// end is all that one party does. A real one calls Detections again for each block.
func end(ctx context.Context, w io.Writer, conn net.Conn, keys *store.Store, record photons.Record) error {
	l, err := link.Open(ctx, conn, keys, link.Settings{Model: link.SinglePhoton(1)})
	if err != nil {
		return err
	}
	r, err := l.Detections(ctx, 1, link.Detections{Bits: record.Bits, Bases: record.Bases})
	if err := cmp.Or(err, l.Close(ctx)); err != nil {
		return err
	}
	if r.Skipped != "" {
		return fmt.Errorf("the block gave no key: %s", r.Skipped)
	}
	fmt.Fprintf(w, "testing        %d of %d bits differ\n", r.TestErrors, r.TestBits)
	fmt.Fprintf(w, "correction     %d of %d bits, for a syndrome of %d\n", r.CorrectedBits, r.KeyBits, r.SyndromeBits)
	fmt.Fprintf(w, "amplification  %d bits, of which %d authenticate later blocks\n", r.OutputBits, r.AuthBits)
	return nil
}

func newStore(ctx context.Context, folder string, pad []byte, role otp.Role) (*store.Store, error) {
	saved, err := otp.Create(folder+".pad", pad, otp.Config{Role: role})
	if err != nil {
		return nil, err
	}
	return store.Init(ctx, folder, saved)
}

func check(channel photons.Channel, count int) error {
	const minPhotons, maxPhotons = 1000, 100_000_000
	switch {
	case count < minPhotons || count > maxPhotons:
		return fmt.Errorf("-photons is %d, but must be from %d to %d", count, minPhotons, maxPhotons)
	case !(channel.Noise >= 0 && channel.Noise <= 1):
		return fmt.Errorf("-noise is %g, but must be from 0 to 1", channel.Noise)
	case !(channel.Intercept >= 0 && channel.Intercept <= 1):
		return fmt.Errorf("-intercept is %g, but must be from 0 to 1", channel.Intercept)
	}
	return nil
}
