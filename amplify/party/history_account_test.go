package party_test

import (
	"math"

	"github.com/privamp/privamp/amplify"
)

// This file is the arithmetic against which histories are checked. It follows docs/reference/accounting.md and
// docs/reference/qkd-bounds.md, and takes nothing from the library but the length of a syndrome.

const (
	historyKeyBits    = 1 << 14
	historySampleBits = 1 << 17
)

type entropyModel int

const (
	byLeak entropyModel = iota
	byMinEntropy
	byBB84
)

// runTerms are the flags of one run.
type runTerms struct {
	model          entropyModel
	leakBits       int     // of the key, before any correction; not for BB84
	qber           float64 // for BB84
	correctionBits int     // for BB84: all that other programs' corrections have disclosed, or 0 if left out
	log2Epsilon    float64
	seedLeakBits   int

	// The second party takes these from the seed file.
	errorRate   float64
	confirmBits int
	outBits     int // or 0 for the longest pad
}

// capacity returns how many bits of the key may be given away in all, the run's own pad among them, before
// that pad passes its ε.
func (r runTerms) capacity() int {
	if r.model != byBB84 {
		return historyKeyBits - r.leakBits + int(2*r.log2Epsilon) + 2
	}
	const n, sample = float64(historyKeyBits), float64(historySampleBits)
	p := r.qber + math.Sqrt((n+sample)/(n*sample)*(sample+1)/sample*math.Log(4/math.Exp2(r.log2Epsilon)))
	h := -p*math.Log2(p) - (1-p)*math.Log2(1-p)
	return int(math.Floor(n*(1-h) - 1 + 2*r.log2Epsilon))
}

// log2Distance bounds the distance of the run's pad once so many bits are given away in all. The bound for
// BB84 is ε or nothing.
func (r runTerms) log2Distance(givenBits int) float64 {
	switch {
	case r.model != byBB84:
		return float64(givenBits-(historyKeyBits-r.leakBits))/2 - 1
	case givenBits <= r.capacity():
		return r.log2Epsilon
	}
	return 0
}

// publicBits returns what the run's seed file gives away: the tag and the syndrome.
func (r runTerms) publicBits() int {
	if r.errorRate == 0 {
		return r.confirmBits
	}
	return r.confirmBits + must(amplify.NewCorrection(historyKeyBits, r.errorRate)).Bits(historyKeyBits)
}

// A publication is a seed file that a first party has written, with what goes along with it.
type publication struct {
	runTerms // with the pad's true length
	name     string
	key      []byte // the maker's at the time
	source   []byte
	maker    *player
	inUse    bool // the pad has not been destroyed

	fingerprint, earlier string
	// What the maker had to count and might have counted, and so what earlier stands for.
	least, most account
}

// An account is a part of all that has been given away.
type account struct {
	seeds          map[*publication]bool // whose tags and syndromes count
	pads           map[*publication]bool // whose outputs and weak seeds count
	correctionBits int
}

func newAccount() account {
	return account{seeds: map[*publication]bool{}, pads: map[*publication]bool{}}
}

// union counts once what several accounts hold. Each figure for correction is a total, so the largest stands.
func union(accounts ...account) account {
	sum := newAccount()
	for _, a := range accounts {
		for p := range a.seeds {
			sum.seeds[p] = true
		}
		for p := range a.pads {
			sum.pads[p] = true
		}
		sum.correctionBits = max(sum.correctionBits, a.correctionBits)
	}
	return sum
}

// withoutPad returns what a run gives away even if its pad is never used.
func (p *publication) withoutPad() account {
	return account{seeds: map[*publication]bool{p: true}, correctionBits: p.correctionBits}
}

func (p *publication) withPad() account {
	a := p.withoutPad()
	a.pads = map[*publication]bool{p: true}
	return a
}

func (a account) bits() int {
	bits := a.correctionBits
	for p := range a.seeds {
		bits += p.publicBits()
	}
	for p := range a.pads {
		bits += p.outBits + p.seedLeakBits
	}
	return bits
}

// spareBits returns how many more bits may be given away before one of the pads passes its ε.
func (a account) spareBits() int {
	capacity := historyKeyBits
	for p := range a.pads {
		capacity = min(capacity, p.capacity())
	}
	return capacity - a.bits()
}
