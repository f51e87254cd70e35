package main

import (
	"fmt"
	"math/rand/v2"
)

// A link carries photons from Alice to Bob, past Eve.
type link struct {
	photons          int
	noise, intercept float64
}

func (l link) check() error {
	switch {
	case l.photons < minPhotons || l.photons > maxPhotons:
		return fmt.Errorf("-photons is %d, but must be from %d to %d", l.photons, minPhotons, maxPhotons)
	case !(l.noise >= 0 && l.noise <= 1):
		return fmt.Errorf("-noise is %g, but must be from 0 to 1", l.noise)
	case !(l.intercept >= 0 && l.intercept <= 1):
		return fmt.Errorf("-intercept is %g, but must be from 0 to 1", l.intercept)
	}
	return nil
}

type photon struct{ basis, bit byte }

// measure returns the photon as a measurement leaves it. The wrong basis gives a random bit.
func (p photon) measure(basis, coin byte) photon {
	if basis != p.basis {
		return photon{basis, coin}
	}
	return p
}

// exchange returns the sifted keys, a byte for each bit: those for which Bob chose Alice's basis.
func (l link) exchange(random *rand.Rand) (alice, bob []byte) {
	coin := func() byte { return byte(random.IntN(2)) }
	for range l.photons {
		sent := photon{coin(), coin()}
		p := sent
		if random.Float64() < l.intercept {
			p = p.measure(coin(), coin())
		}
		p = p.measure(coin(), coin())
		if random.Float64() < l.noise {
			p.bit ^= 1
		}
		if p.basis == sent.basis {
			alice, bob = append(alice, sent.bit), append(bob, p.bit)
		}
	}
	return alice, bob
}
