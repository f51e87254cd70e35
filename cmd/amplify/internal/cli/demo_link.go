package cli

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	mathrand "math/rand/v2"
	"net"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/photons"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

const demoPhotons = 200_000 // in each block

// demoBlocks has the channel during each block, and what is said before it.
var demoBlocks = []struct {
	photons.Channel
	news string
}{
	{photons.Channel{Noise: 0.010}, "Nobody states the error rate, which drifts."},
	{photons.Channel{Noise: 0.015}, ""},
	{photons.Channel{Noise: 0.025}, ""},
	{photons.Channel{Noise: 0.035}, ""},
	{photons.Channel{Noise: 0.030, Intercept: 0.1}, "Eve measures one photon in ten. Her errors shorten the key."},
	{photons.Channel{Noise: 0.025, Intercept: 1}, "Eve measures every photon."},
	{photons.Channel{Noise: 0.020}, "Eve has gone, and the link goes on."},
	{photons.Channel{Noise: 0.015}, ""},
}

// link plays both ends of one. Standard output has Alice's line for each block.
func (d *demo) link() error {
	pad := make([]byte, 201)
	rand.Read(pad)
	alice, aliceErr := d.newStore("alice", pad, otp.First)
	bob, bobErr := d.newStore("bob", pad, otp.Second)
	if err := cmp.Or(aliceErr, bobErr); err != nil {
		return err
	}
	d.say(fmt.Sprintf("Alice and Bob share a pad of %d bytes. Each block has %d photons.", len(pad), demoPhotons))

	var sent, measured []photons.Record
	random := mathrand.New(mathrand.NewPCG(mathrand.Uint64(), 0))
	for _, block := range demoBlocks {
		here, there := block.Send(random, demoPhotons)
		sent = append(sent, here)
		measured = append(measured, there)
	}
	aliceConn, bobConn := net.Pipe()
	settings := link.Settings{Model: link.SinglePhoton(1), Options: d.work().Options()}
	bobDone := make(chan error)
	go func() { bobDone <- d.end(bobConn, bob, settings, measured, func(link.Result) error { return nil }) }()
	aliceErr = d.end(aliceConn, alice, settings, sent, d.tellBlock)
	bobErr = <-bobDone
	if err := cmp.Or(aliceErr, bobErr); err != nil {
		return err
	}
	return d.shareKey(alice, bob)
}

func (d *demo) newStore(party string, pad []byte, role otp.Role) (*store.Store, error) {
	folder := filepath.Join(d.root, party)
	saved, err := otp.Create(folder+".pad", pad, otp.Config{Role: role})
	if err != nil {
		return nil, err
	}
	return store.Init(d.ctx, folder, saved)
}

// end is one party's side of the link. It numbers the blocks from 1.
func (d *demo) end(
	conn net.Conn, keys *store.Store, settings link.Settings, blocks []photons.Record, tell func(link.Result) error,
) error {
	l, err := link.Open(d.ctx, conn, keys, settings)
	if err != nil {
		return err
	}
	for i, block := range blocks {
		result, err := l.Detections(d.ctx, int64(i+1), link.Detections{Bits: block.Bits, Bases: block.Bases})
		if err == nil {
			err = tell(result)
		}
		if err != nil {
			l.Close(d.ctx)
			return err
		}
	}
	return l.Close(d.ctx)
}

func (d *demo) tellBlock(result link.Result) error {
	if news := demoBlocks[result.Block-1].news; news != "" {
		d.say(news)
	}
	return cmp.Or(d.err, d.printBlock(result))
}

func (d *demo) shareKey(alice, bob *store.Store) error {
	taken, err := alice.Take(d.ctx, 256, 1)
	if err != nil {
		return err
	}
	d.say(fmt.Sprintf("Alice takes a key from her store, and sends Bob only its id, %s.", taken[0].ID))
	claimed, err := bob.Claim(d.ctx, taken[0].ID)
	if err != nil {
		return err
	}
	if subtle.ConstantTimeCompare(taken[0].Bytes, claimed[0].Bytes) != 1 {
		return diag.Errorf(amplify.ErrSelfCheck, "the two keys differ")
	}
	_, err = fmt.Fprintf(d.out, "Alice takes %x\nBob claims  %x\n", taken[0].Bytes, claimed[0].Bytes)
	return cmp.Or(d.err, err)
}
