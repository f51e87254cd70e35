package photons

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Eve has the wrong basis half of the time, and then spoils half of the bits. Unequal bases always spoil half.
func TestErrorRates(t *testing.T) {
	rates := map[Channel]float64{{}: 0, {Noise: 0.1}: 0.1, {Intercept: 1}: 0.25, {Intercept: 0.4}: 0.1}
	for channel, rate := range rates {
		alice, bob := channel.Send(rand.New(rand.NewPCG(1, 0)), 400_000)
		var rows, wrong [4]float64 // by the two bases
		for i := range alice.Bits {
			bases := 2*alice.Bases[i] + bob.Bases[i]
			rows[bases]++
			wrong[bases] += float64(alice.Bits[i] ^ bob.Bits[i])
		}
		for bases, want := range []float64{rate, 0.5, 0.5, rate} {
			if got := wrong[bases] / rows[bases]; !(math.Abs(got-want) < 0.01) {
				t.Errorf("%+v, bases %02b: the error rate is %g, want %g", channel, bases, got, want)
			}
		}
	}
}
