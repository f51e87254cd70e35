package link_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"log"
	"net"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// newStore stands in for a party's own. A link can start from a pad of 201 bytes.
func newStore(folder string, pad []byte, role otp.Role) *store.Store {
	saved, err := otp.Create(filepath.Join(folder, role.String()+".pad"), pad, otp.Config{Role: role})
	check(err)
	keys, err := store.Init(context.Background(), filepath.Join(folder, role.String()), saved)
	check(err)
	return keys
}

// end is all that a party does.
func end(conn net.Conn, keys *store.Store, block []byte) link.Result {
	ctx := context.Background()
	l, err := link.Open(ctx, conn, keys, link.Settings{Model: link.LeakShare(0.2)})
	check(err)
	result, err := l.Key(ctx, 1, block, 8*len(block))
	check(err)
	check(l.Close(ctx))
	return result
}

func Example() {
	folder, err := os.MkdirTemp("", "link")
	check(err)
	defer os.RemoveAll(folder)
	pad, aliceBlock := make([]byte, 201), make([]byte, 5000)
	rand.Read(pad)
	rand.Read(aliceBlock)
	alice, bob := newStore(folder, pad, otp.First), newStore(folder, pad, otp.Second)
	bobBlock := bytes.Clone(aliceBlock)
	for i := 0; i < len(bobBlock); i += 10 {
		bobBlock[i] ^= 1
	}

	aliceConn, bobConn := net.Pipe()
	results := make(chan link.Result)
	go func() { results <- end(bobConn, bob, bobBlock) }()
	end(aliceConn, alice, aliceBlock)
	fmt.Println((<-results).CorrectedBits, "errors")

	taken, err := alice.Take(context.Background(), 256, 1)
	check(err)
	claimed, err := bob.Claim(context.Background(), taken[0].ID)
	check(err)
	fmt.Println(bytes.Equal(taken[0].Bytes, claimed[0].Bytes))
	// Output:
	// 500 errors
	// true
}
