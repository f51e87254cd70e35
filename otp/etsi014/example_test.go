package etsi014_test

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"log"
	"net"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/internal/testcert"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/etsi014"
	"github.com/privamp/privamp/otp/store"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// One end serves its store, and its application asks for two keys.
func Example() {
	ctx, stop := context.WithCancel(context.Background())
	folder, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(folder)

	// A real server opens its store with store.Open, and its certificate with tls.LoadX509KeyPair.
	secret := make([]byte, 8192)
	rand.Read(secret)
	pad, err := otp.Create(filepath.Join(folder, "secret.pad"), secret, otp.Config{Role: otp.First})
	check(err)
	keys, err := store.Init(ctx, filepath.Join(folder, "alice"), pad)
	check(err)
	authority := testcert.NewAuthority()

	handler, err := etsi014.NewHandler(keys, etsi014.Config{SAE: "app-a", PeerSAE: "app-b"})
	check(err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(err)
	done := make(chan error)
	go func() { done <- handler.Serve(ctx, listener, authority.Issue("server"), authority.Pool) }()

	client := authority.Client(authority.Issue("app-a"))
	response, err := client.Get("https://" + listener.Addr().String() + "/api/v1/keys/app-b/enc_keys?number=2")
	check(err)
	defer response.Body.Close()
	var container struct{ Keys []store.Key }
	check(json.NewDecoder(response.Body).Decode(&container))
	fmt.Println(len(container.Keys), "keys of", len(container.Keys[0].Bytes), "bytes")

	stop()
	check(<-done)
	// Output: 2 keys of 32 bytes
}
