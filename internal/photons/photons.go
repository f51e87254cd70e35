// Package photons simulates BB84 with single photons, for the demo and the example. Its bits are not secret.
package photons

import "math/rand/v2"

// testShare is how often each party chooses the test basis.
const testShare = 0.25

// A Channel carries photons from Alice to Bob, past Eve.
type Channel struct {
	Noise     float64 // the share of bits that it flips
	Intercept float64 // the share of photons that Eve measures and resends
}

// A Record is what one party has noted of each photon. Basis 0 is the key's.
type Record struct{ Bits, Bases []uint8 }

type photon struct{ basis, bit uint8 }

// measure returns the photon as a measurement leaves it. The wrong basis gives a random bit.
func (p photon) measure(basis, coin uint8) photon {
	if basis != p.basis {
		return photon{basis, coin}
	}
	return p
}

func (r *Record) add(p photon) {
	r.Bits = append(r.Bits, p.bit)
	r.Bases = append(r.Bases, p.basis)
}

// Send returns what Alice sent and what Bob measured. No photon is lost.
func (c Channel) Send(random *rand.Rand, count int) (alice, bob Record) {
	chance := func(probability float64) uint8 {
		if random.Float64() < probability {
			return 1
		}
		return 0
	}
	for range count {
		p := photon{chance(testShare), chance(0.5)}
		alice.add(p)
		if chance(c.Intercept) == 1 {
			p = p.measure(chance(0.5), chance(0.5))
		}
		p = p.measure(chance(testShare), chance(0.5))
		p.bit ^= chance(c.Noise)
		bob.add(p)
	}
	return alice, bob
}
