package amplify_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/otp"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A random-number generator gives 0.7 bits of min-entropy in each bit, whatever came before.
func ExamplePlan_NewStream() {
	plan, err := amplify.NewStreamPlan(1024, amplify.EntropyRate(0.7), amplify.OutBits(512))
	check(err)
	seed, err := plan.Budget().Family.DrawSeed(1024, 512)
	check(err)

	var output bytes.Buffer
	stream, err := plan.NewStream(context.Background(), &output, seed)
	check(err)
	_, err = io.CopyN(stream, rand.Reader, 1024*128) // in place of the noise source
	check(errors.Join(err, stream.Close()))

	totals := stream.Totals()
	fmt.Println(totals.Blocks, "blocks,", output.Len(), "bytes, distance at most 2 ^", totals.Log2Epsilon)
	// Output: 1024 blocks, 65536 bytes, distance at most 2 ^ -93
}

func ExampleBB84Run() {
	run := amplify.BB84Run{LeakBits: 170_000, SampleBits: 100_000, ErrorRate: 0.02, Quality: 1}
	plan, err := amplify.NewPlan(1_000_000, run.Entropy(), amplify.Epsilon(1e-10))
	check(err)
	fmt.Println(plan.Budget().OutputBits)
	// Output: 604392
}

// An earlier pad authenticates the seed. Package party does all this in one call for each party.
func ExampleWithAuthTag() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(folder)
	earlier, key := make([]byte, 100), make([]byte, 250)
	rand.Read(earlier)
	rand.Read(key)
	alice, err := otp.Create(filepath.Join(folder, "alice.pad"), earlier, otp.Config{Role: otp.First})
	check(err)
	bob, err := otp.Create(filepath.Join(folder, "bob.pad"), earlier, otp.Config{Role: otp.Second})
	check(err)
	plan, err := amplify.NewPlan(2000, amplify.Leak(200))
	check(err)

	tagWithPad := amplify.WithAuthTag(func(body io.Reader) ([]byte, error) { return alice.Tag(ctx, body) })
	firstPad, seed, err := plan.Extract(ctx, key, tagWithPad)
	check(err)

	// Derive verifies no tag, so Bob calls it only from within Verify.
	var secondPad []byte
	body, tag := seed.AuthTag()
	check(bob.Verify(ctx, body, tag, func() (err error) {
		secondPad, err = plan.Derive(ctx, key, seed)
		return err
	}))
	fmt.Println(bytes.Equal(firstPad, secondPad))
	// Output: true
}
