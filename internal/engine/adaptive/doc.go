// Package adaptive corrects the differences between two keys without being told their rate.
//
// A [Receiver] asks a [Sender] for parities of its key, a few times over, and adds them to its own. As in package
// syndrome, that leaves the parities of the errors, and the receiver looks at nothing else. So its time, addresses
// and requests depend on the errors and never on the key. A request says only how many rows each frame is to have.
// It still tells something of the errors, so the caller counts requests as leaked, as well as answers.
//
// docs/reference/formats.md states what requests mean and which parities answer them (request.go and parities.go). That
// uses only integers, and is frozen. What the receiver asks for (strategy.go) is free to improve.
//
// # Three kinds of request
//
// The key is dealt out to the frames of package syndrome. Each has the same rows, as far as it has them:
//
//	          ┌───────┬────────────────────────────┬──────┬───┐   ┌─────┐
//	rows      │ probe │         LDPC code          │  splits  │   │ BCH │
//	          └───────┴────────────────────────────┴──────┴───┘   └─────┘
//	answer        1                  2                 3    4        2
//
// The answers bring them in this order:
//
//  1. The probe is rows of a few fixed degrees, which measure the rate. There are about as many as the square root
//     of the rows that the frame will need. A [Hint] decides their degrees.
//  2. The LDPC code is chosen for that rate, with slightly too few rows on average. The probe's rows stay as checks
//     of the code. They fit it badly, but they make up for about two thirds of their length.
//  3. Each further row splits an earlier one in two ([ldpc.Ladder]), so nothing that was sent is wasted. Rows of
//     unequal degrees decode less well, which is why the probe comes first.
//
// A frame is done when its errors have both its rows and its BCH remainder. It never has as many rows as columns,
// and there are at most maxAnswers answers, whatever is asked.
//
// # Measuring the rate
//
// If each bit is wrong with the probability Q, a check of k bits is odd with the probability
//
//	p = (1 - (1 - 2Q)^k) / 2.                                                 (1)
//
// The receiver counts the odd checks of each degree in a group of frames, and takes the likeliest Q (estimate.go).
// A check says most at k = 0.4/Q, where 1000 of them give Q to within 8%. The code's own checks have k near 1/Q, and
// are so many that they give Q to within 1% for 10^6 bits. A hint counts only while it agrees with the checks.
//
// # How many rows
//
// A frame of C columns needs at least L = C·h(Q) rows. The receiver aims for
//
//	f·L + 0.4·√L + 4,                                                         (2)
//
// where f is 1.125, or that of package syndrome if it is more. A smaller f would often do, but take many more sweeps.
// Unlike a single message, (2) needs no margin for rare frames. The decoder gives up on those as soon as it stalls,
// and starts afresh with a few percent more rows. It keeps nothing between rounds, so memory grows with the threads
// and not with the frames. The receiver gives up for good when the checks show a rate above maxRate.
//
// # Fitting the constants again
//
// The constants of strategy.go trade length, answers and time against each other, and do not affect secrecy.
// Change one at a time, and compare all three at 10^4, 10^5 and 10^6 bits, with each kind of hint:
//
//	GOMAXPROCS=1 go run ./tools/failures -seed 1 -hint earlier 1e4,0.02,1000 1e5,0.02,300 1e6,0.02,100
//
// In (2), fit f at 10^6 bits, then 0.4 at 10^5, then 4 at 10^4. Last, count the lost blocks at 0.1% and 11%.
package adaptive
