package keyfile_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/privamp/privamp/amplify/keyfile"
)

func ExampleRead() {
	file, err := os.Open("testdata/bits-int64.npy")
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()

	key, err := keyfile.Read(file, keyfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer key.Close()
	fmt.Println(key.Format, key.Bits)
	// Output: npy 2000
}

func ExampleDecode() {
	key, err := keyfile.Decode([]byte("key: 9f 86 d0 81 88 4c 7d 65\n"), keyfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer key.Close()

	packed, err := io.ReadAll(io.NewSectionReader(key, 0, (key.Bits+7)/8))
	if err != nil {
		log.Fatal(err)
	}
	defer clear(packed)
	fmt.Printf("%s, %d bits: %x\n", key.Format, key.Bits, packed)
	// Output: hex, 64 bits: 9f86d081884c7d65
}

// Text that could be decimal or hex is refused until its format is named.
func ExampleDecode_ambiguous() {
	text := []byte("3141592653589793")
	_, err := keyfile.Decode(text, keyfile.Options{})
	fmt.Println("refused:", errors.Is(err, keyfile.ErrRefused))

	key, err := keyfile.Decode(text, keyfile.Options{Format: keyfile.Hex})
	if err != nil {
		log.Fatal(err)
	}
	defer key.Close()
	fmt.Println("as hex:", key.Bits, "bits")
	// Output:
	// refused: true
	// as hex: 64 bits
}

func ExampleStream() {
	source := strings.NewReader("11000000 11111111 11101110 101\n")
	var packed bytes.Buffer
	form, droppedBits, err := keyfile.Stream(&packed, source, keyfile.Options{Format: keyfile.Bits})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %x, with %d bits dropped\n", form.Format, packed.Bytes(), droppedBits)
	// Output: bits: c0ffee, with 3 bits dropped
}
