package amplify_test

import (
	"crypto/sha256"
	"crypto/sha3"
	"encoding/hex"
	"encoding/json"
	"os"
	"testing"

	"github.com/privamp/privamp/amplify"
)

func TestKnownAnswers(t *testing.T) {
	var cases []struct {
		ID, Family, SHA256 string
		N                  int `json:"key_bits"`
		M                  int `json:"output_bits"`
		SeedBits           int `json:"seed_bits"`
	}
	must(0, json.Unmarshal(must(os.ReadFile("testdata/known-answers.json")), &cases))
	for _, c := range cases {
		f, err := amplify.ParseFamily(c.Family)
		if err != nil || testing.Short() && c.N > 1<<20 {
			continue
		}
		key, seed := sha3.SumSHAKE128([]byte("key/"+c.ID), (c.N+7)/8), sha3.SumSHAKE128([]byte("seed/"+c.ID), (c.SeedBits+7)/8)
		for _, kernel := range amplify.Kernels() {
			for _, threads := range []int{1, 2, 7} {
				h := must(amplify.NewHasher(f, c.N, c.M, seed, amplify.WithKernel(kernel), amplify.WithThreads(threads)))
				if sum := sha256.Sum256(hash(h, key, c.M)); hex.EncodeToString(sum[:]) != c.SHA256 {
					t.Errorf("%s is wrong in %s on %d threads", c.ID, kernel, threads)
				}
			}
		}
	}
}
