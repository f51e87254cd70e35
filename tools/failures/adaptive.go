package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"math/rand/v2"
	"time"

	"github.com/privamp/privamp/internal/engine/adaptive"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/system/work"
)

const adaptiveHeader = "| key bits | rate | hint | f | answers | most | lost | time |\n" +
	"|---|---|---|---|---|---|---|---|"

// testShares are the rates of a tenth as many test bits, over that of the key, for the hints that have test bits.
var testShares = map[string]float64{"test": 1, "triple": 3, "third": 1.0 / 3}

// drawHint returns the kind of hint that -hint names. An earlier block has from half to twice the rate.
func drawHint(rng *rand.Rand, keyBits int, rate float64) (adaptive.Hint, error) {
	if share, ok := testShares[*hint]; ok {
		return adaptive.Hint{Errors: weight(noise(rng, keyBits/10, min(0.5, share*rate))), Bits: keyBits / 10}, nil
	}
	switch *hint {
	case "earlier":
		earlier := rate * math.Exp2(2*rng.Float64()-1)
		return adaptive.Hint{Errors: int(earlier * float64(keyBits)), Bits: keyBits, IsEarlier: true}, nil
	case "none":
		return adaptive.Hint{}, nil
	}
	return adaptive.Hint{}, fmt.Errorf("-hint %s is not earlier, test, triple, third or none", *hint)
}

// batch is how many runs each method has in turn, so that both meet the same load on the machine.
const batch = 10

// measureAdaptive gives the means of f and of the answers for a block, the most answers, and the blocks that were
// given up or wrongly corrected. The time is that of both ends, over that of the second party of a one-message
// correction at the true rate.
func measureAdaptive(rng *rand.Rand, keyBits int, rate float64, runs int) (string, error) {
	if keyBits < adaptive.MinKeyBits || keyBits > adaptive.MaxKeyBits || !(rate > 0 && rate <= 0.5) {
		return "", errors.New("-hint needs from 1000 to 2^27 bits, and a rate above 0 and up to 0.5")
	}
	var (
		f                   float64
		answers, most, lost int
		both, oneMessage    time.Duration
	)
	for run := range runs {
		if run%batch == 0 {
			oneMessage += oneMessageTime(rng, keyBits, rate, min(batch, runs-run))
		}
		c := adaptive.Config{Tier: kernel.Default(), Threads: 1, KeyBits: keyBits, Seed: rng.Uint64()}
		key := noise(rng, keyBits, rate)
		h, err := drawHint(rng, keyBits, rate)
		if err != nil {
			return "", err
		}
		start := processorTime()
		o, err := exchange(c, key, h)
		both += processorTime() - start
		if err != nil {
			return "", err
		}
		f += float64(8*o.answerBytes) / entropyBits(keyBits, float64(max(1, weight(key)))/float64(keyBits))
		answers += o.answers
		most = max(most, o.answers)
		if !o.isCorrected {
			lost++
		}
	}
	return fmt.Sprintf("| %d | %.4g%% | %s | %.3f | %.2f | %d | %d of %d | %.2f |", keyBits, 100*rate, *hint,
		f/float64(runs), float64(answers)/float64(runs), most, lost, runs, both.Seconds()/oneMessage.Seconds()), nil
}

type outcome struct {
	answers, answerBytes int
	isCorrected          bool
}

// exchange runs both ends in turn. The sender's key is zero, as the receiver sees only errors.
func exchange(c adaptive.Config, key []byte, h adaptive.Hint) (o outcome, err error) {
	ctx := context.Background()
	sender, receiver := adaptive.NewSender(c, make([]byte, len(key))), adaptive.NewReceiver(c, key, h)
	defer sender.Clear()
	defer receiver.Clear()
	for request, size := receiver.Request(); request != nil; request, size = receiver.Request() {
		answer, err := sender.Answer(ctx, request, size)
		if err != nil {
			return o, err
		}
		o.answers++
		o.answerBytes += size
		if err := receiver.Take(ctx, answer); errors.Is(err, adaptive.ErrTooMany) {
			return o, nil
		} else if err != nil {
			return o, err
		}
	}
	found, _ := receiver.Errors()
	o.isCorrected = bytes.Equal(found, key)
	return o, nil
}

// oneMessageTime returns that of so many runs of a second party that is told the rate. Its results do not matter.
func oneMessageTime(rng *rand.Rand, keyBits int, rate float64, runs int) (total time.Duration) {
	shape := syndrome.Choose(keyBits, max(syndrome.MinRate, min(syndrome.MaxRate, int(rate*syndrome.RateUnit))))
	zeros := make([]byte, shape.Bits()/8)
	for range runs {
		key, job := noise(rng, keyBits, rate), work.New(context.Background(), nil)
		start := processorTime()
		code := syndrome.New(kernel.Default(), shape, rng.Uint64())
		code.FindErrors(&job, io.Discard, bytes.NewReader(key), bytes.NewReader(zeros), 1)
		total += processorTime() - start
	}
	return total
}

func weight(b []byte) (n int) {
	for _, c := range b {
		n += bits.OnesCount8(c)
	}
	return n
}
