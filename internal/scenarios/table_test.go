package scenarios

// The figures here are worked out from the formulas of docs/reference/accounting.md and docs/reference/qkd-bounds.md.
// Settings have the names of docs/reference/c.md. A second party repeats the entropy of the latest first party, with
// its fingerprint and its account of earlier runs, as the printed command does. Its own settings go on top, and an
// empty one is left out.

const (
	tag = 64

	// What a syndrome publishes of 10^6 bits, by the rate that it corrects.
	syndromeTiny = 3_864 // 0.01%
	syndrome1    = 92_096
	syndrome2    = 157_152
	syndrome3    = 219_880
	syndrome5    = 322_864
	syndrome7    = 411_872
	// And of 20,000 bits.
	shortSyndromeHalf = 1_696
	shortSyndrome3    = 5_104

	// Each room is all that 10^6 bits may give away at ε = 2^-64: pads, tags, syndromes and corrections.
	qber1     = "qber=0.01 sample_bits=100000 " // the phase error is at most 3.24%
	qber1Room = 793_421
	qber2     = "qber=0.02 sample_bits=100000 " // 4.24%
	qber2Room = 746_533

	twoDecoysRoom    = 386_511 // 2.58%
	oneDecoyRoom     = 384_964 // 3.44%
	oneDecoySumRoom  = 364_302 // if only the sum of key_errors is known
	oneDecoyZeroRoom = 408_352 // if that sum is 0
)

// counts are files that both parties have. All but the last say that 1% of the bits are wrong.
var counts = map[string]string{
	"two.csv":    columns + "0.5,0.6,833000,8330,8330000,83300\n0.2,0.3,166990,1670,1669900,16700\n0,0.1,10,5,100,50\n",
	"one.csv":    columns + "0.5,0.7,854000,8540,8540000,85400\n0.2,0.3,146000,1460,1460000,14600\n",
	"lumped.csv": columns + "0.5,0.7,854000,10000,8540000,85400\n0.2,0.3,146000,0,1460000,14600\n",
	"zero.csv":   columns + "0.5,0.7,854000,0,8540000,85400\n0.2,0.3,146000,0,1460000,14600\n",
}

const columns = "intensity,probability,key_detections,key_errors,test_detections,test_errors\n"

var (
	short  = key{bits: 2000}
	medium = key{bits: 20_000}
	long   = key{bits: 1_000_000}
)

var table = []scenario{
	// One run.
	{"a leak", short, anywhere, []step{
		alice.first("leak=200", longest(1800-tag)),
		bob.second("", longest(1800-tag)),
	}},
	{"other terms", medium, anywhere, []step{
		alice.first("min_entropy=9000 log2_epsilon=-20 confirm_bits=128 family=toeplitz", hashed(8832, 9000-128)),
		bob.second("", hashed(8832, 9000-128)),
	}},
	{"a rate and a length", medium, anywhere, []step{
		alice.first("entropy_rate=0.5 out_bits=256", hashed(256, 10_000-tag)),
		bob.second("", hashed(256, 10_000-tag)),
	}},
	{"a weak seed", short, anywhere, []step{
		alice.first("leak=200 seed_leak=100", longest(1800-tag-100)),
		bob.second("", longest(1800-tag-100)),
	}},
	{"noisy keys", medium, anywhere, []step{
		bob.has(medium.withErrors(400)),
		alice.first("leak=2000 errors=0.03", longest(18_000-tag-shortSyndrome3)),
		bob.second("", longest(18_000-tag-shortSyndrome3).corrects(400)),
	}},
	{"two decoys", long, anywhere, []step{
		alice.first("decoy=two.csv leak=100000", link(twoDecoysRoom-100_000-tag)),
		bob.second("", link(twoDecoysRoom-100_000-tag)),
	}},
	{"budgets", short, anywhere, []step{
		budget("key_bits=2000 leak=200", longest(1800-tag)),
		budget("key_bits=2000 leak=1900", tooFew),
		budget("key_bits=2000 leak=2001", invalid),
		budget("key_bits=1000000 leak=170000 "+qber2, link(qber2Room-170_000-tag)),
		budget("key_bits=1000000 leak=1000 "+qber2, link(qber2Room-1000-tag).warns("low-leak")),
		budget("key_bits=1000000 errors=0.07 "+qber1, link(qber1Room-syndrome7-tag).warns("stated-rate")),
		budget("key_bits=1000000 decoy=one.csv leak=100000", link(oneDecoyRoom-100_000-tag)),
		budget("key_bits=1000000 decoy=one.csv errors=0.02", link(oneDecoySumRoom-syndrome2-tag).warns("key-errors")),
	}},
	{"streams", key{bits: 16 * 1024}, anywhere, []step{
		alice.stream("block_bits=1024 entropy_rate=0.75 out_bits=512", blocks(16, hashed(512, 768))),
		alice.stream("block_bits=1024 leak=256 log2_epsilon=-11", blocks(16, hashed(748, 768)).warns("total-distance")),
		alice.stream("block_bits=1024 leak=1000", tooFew),
	}},

	// Refusals.
	{"refusals of the first party", short, anywhere, []step{
		alice.first("leak=2001", invalid),
		alice.first("leak=200 errors=0.2", invalid),
		alice.first("leak=1900", tooFew),
		alice.first("leak=200 out_bits=1616", tooFew),
		alice.first("leak=200", longest(1800-tag)), // they cost nothing
		alice.has(key{bits: 2000, percentOnes: 10}),
		alice.first("leak=200 key_format=raw", tooFew),
	}},
	{"refusals of the second party", short, anywhere, []step{
		alice.first("leak=200", longest(1800-tag)),
		bob.second("fingerprint=0123456789abcdef0123456789abcdef", failed),
		bob.second("leak=300", tooFew),
		bob.second("confirm_bits=128", invalid),
		bob.second("", longest(1800-tag)),
	}},
	{"keys that differ", short, anywhere, []step{
		bob.has(short.withErrors(1)),
		alice.first("leak=200", longest(1800-tag)),
		bob.second("", failed),
	}},
	{"too many errors", medium, anywhere, []step{
		bob.has(medium.withErrors(400)),
		alice.first("leak=2000 errors=0.005", longest(18_000-tag-shortSyndromeHalf)),
		bob.second("", failed),
	}},

	// Safeguards that do not apply.
	{"no fingerprint and a short tag", short, anywhere, []step{
		alice.first("leak=200 confirm_bits=32", longest(1800-32)),
		bob.second("fingerprint= unauthenticated=1", longest(1800-32).warns("short-confirmation", "unauthenticated")),
	}},
	{"no tag", short, anywhere, []step{
		alice.first("leak=200 confirm_bits=0", longest(1800).warns("no-confirmation")),
		bob.second("", longest(1800).warns("no-confirmation")),
	}},
	{"no ledger", short, onFiles, []step{
		alice.first("leak=200 key= key_data=key", longest(1800-tag).warns("no-ledger")),
	}},
	{"one key file in both roles", short, inMemory, []step{
		alice.first("leak=200", longest(1800-tag)),
		alice.second("", longest(1800-tag).warns("both-roles")),
	}},
	{"one pad made twice", short, onFiles, []step{
		alice.first("leak=200", longest(1800-tag)),
		bob.second("", longest(1800-tag)),
		bob.second("", longest(1800-tag).warns("receive-only")),
	}},

	// What the run observes.
	{"one decoy rests on the sum of its errors", long, anywhere, []step{
		bob.has(long.withErrors(10_000)),
		alice.first("decoy=lumped.csv errors=0.02", link(oneDecoySumRoom-syndrome2-tag).warns("key-errors")),
		bob.second("", link(oneDecoySumRoom-syndrome2-tag).corrects(10_000)),
	}},
	{"one decoy with one error too many", long, anywhere, []step{
		bob.has(long.withErrors(10_001)),
		alice.first("decoy=one.csv errors=0.02", link(oneDecoySumRoom-syndrome2-tag).warns("key-errors")),
		bob.second("", failed),
	}},
	{"one decoy with no errors stated", long, anywhere, []step{
		bob.has(long.withErrors(10_000)),
		alice.first("decoy=zero.csv errors=0.02", link(oneDecoyZeroRoom-syndrome2-tag).warns("key-errors")),
		bob.second("", failed),
	}},
	{"more errors than the sample allows", long, anywhere, []step{
		bob.has(long.withErrors(40_000)),
		alice.first(qber1+"errors=0.05", link(qber1Room-syndrome5-tag)),
		bob.second("", link(qber1Room-syndrome5-tag).corrects(40_000).warns("corrected-rate")),
	}},
	{"errors within the bound that the sample would hardly miss", long, anywhere, []step{
		bob.has(long.withErrors(25_000)),
		alice.first(qber1+"errors=0.03", link(qber1Room-syndrome3-tag)),
		bob.second("", link(qber1Room-syndrome3-tag).corrects(25_000).warns("corrected-rate")),
	}},
	{"more errors than the decoys allow", long, anywhere, []step{
		bob.has(long.withErrors(40_000)),
		alice.first("decoy=two.csv errors=0.05", link(twoDecoysRoom-syndrome5-tag)),
		bob.second("", link(twoDecoysRoom-syndrome5-tag).corrects(40_000).warns("corrected-rate")),
	}},
	{"a stated rate far above the sample's", long, anywhere, []step{
		bob.has(long.withErrors(10_000)),
		alice.first(qber1+"errors=0.07", link(qber1Room-syndrome7-tag).warns("stated-rate")),
		bob.second("", link(qber1Room-syndrome7-tag).corrects(10_000)),
	}},
	{"a biased key under a leak", key{bits: 20_000, percentOnes: 37}, anywhere, []step{
		alice.first("leak=2000", longest(18_000-tag).warns("not-uniform")),
		bob.second("", longest(18_000-tag).warns("not-uniform")),
	}},
	{"a biased key on a link", key{bits: 1_000_000, percentOnes: 37}, anywhere, []step{
		alice.first(qber2+"leak=170000", link(qber2Room-170_000-tag).warns("not-uniform")),
	}},
	{"a biased key under a min-entropy", key{bits: 20_000, percentOnes: 37}, anywhere, []step{
		alice.first("min_entropy=11000", longest(11_000-tag)),
		bob.second("", longest(11_000-tag)),
	}},

	// What a key has given away.
	{"a key is spent once", short, onFiles, []step{
		alice.first("leak=200", longest(1800-tag)),
		alice.first("leak=0 log2_epsilon=-10", tooFew),
		alice.first("leak=200 discard_earlier=1", longest(1800-2*tag).warns("earlier-pad")),
	}},
	{"a later weak seed counts against an earlier pad", short, inMemory, []step{
		alice.first("leak=200 out_bits=800", hashed(800, 1800-tag)),
		bob.second("", hashed(800, 1800-tag)),
		// The first pad leaves 1800 - 126 - 800 - 2*tag - 100 = 646 bits.
		alice.first("leak=200 log2_epsilon=-10 seed_leak=100", hashed(640, 1800-800-2*tag-100)),
		bob.second("", hashed(640, 1800-800-2*tag-100)),
	}},
	{"a missed seed file", short, inMemory, []step{
		alice.first("leak=200 out_bits=800", hashed(800, 1800-tag)),
		alice.first("leak=200 out_bits=400", hashed(400, 1800-800-2*tag)),
		bob.second("", hashed(400, 1800-800-2*tag)),
		bob.first("leak=200", longest(1800-1200-3*tag)),
		alice.second("", longest(1800-1200-3*tag)),
	}},
	{"a missed pad keeps its bound", short, inMemory, []step{
		alice.first("leak=200 out_bits=800", hashed(800, 1800-tag)),
		alice.first("leak=0 out_bits=80", hashed(80, 2000-800-2*tag)),
		bob.second("", hashed(80, 2000-800-2*tag)),
		// The first pad leaves 1800 - 126 - 880 - 3*tag = 602 bits.
		bob.first("leak=0", hashed(600, 2000-880-3*tag)),
	}},
	{"a second party that refuses still counts the correction", long, inMemory, []step{
		alice.first(qber2+"leak=170000", link(qber2Room-170_000-tag)),
		bob.second("qber=0.03", tooFew),
		destroyPads,
		bob.first(qber2+"errors=0.0001", link(qber2Room-170_000-2*tag-syndromeTiny).warns("earlier-pad")),
	}},
	{"a first party that is refused still counts the correction", long, inMemory, []step{
		alice.first(qber2+"leak=170000", link(qber2Room-170_000-tag)),
		alice.first(qber2+"leak=300000 out_bits=900000", tooFew),
		destroyPads,
		alice.first(qber2+"errors=0.0001 discard_earlier=1", link(qber2Room-300_000-2*tag-syndromeTiny)),
		bob.second("", link(qber2Room-300_000-2*tag-syndromeTiny)),
	}},
	{"a slip in a refused run costs nothing", long, inMemory, []step{
		alice.first(qber2+"leak=170000 out_bits=8000", link(8000)),
		alice.first(qber2+"leak=740000", tooFew),
		alice.first(qber2+"leak=174000 out_bits=8000", link(8000).warns("low-leak")),
		alice.first(qber2, link(qber2Room-174_000-16_000-3*tag)),
	}},
	{"one decoy must count the errors that another program corrected", long, anywhere, []step{
		alice.first("decoy=zero.csv leak=100000 errors=0.0001", invalid),
		alice.first("decoy=one.csv leak=100000 errors=0.0001",
			link(oneDecoySumRoom-100_000-syndromeTiny-tag).warns("key-errors")),
		bob.second("", link(oneDecoySumRoom-100_000-syndromeTiny-tag).warns("key-errors")),
	}},
	{"a discard that finds no ledger", short, onFiles, []step{
		alice.first("leak=200 discard_earlier=1", longest(1800-tag).warns("changed-key")),
	}},
	{"a seed file that is tried again with another key", short, inMemory, []step{
		bob.has(short.withErrors(1)),
		alice.first("leak=200", longest(1800-tag)),
		bob.second("", failed),
		bob.has(short),
		bob.second("", longest(1800-tag).warns("tried-seed")),
	}},
	{"a short tag does not join named blocks", short, inMemory, []step{
		alice.first("leak=200 confirm_bits=0 block=a", longest(1800).warns("no-confirmation")),
		alice.has(short.other(1)),
		alice.first("leak=200 block=b discard_earlier=1", longest(1800-tag)),
		alice.has(short),
		alice.first("leak=200 block=a", tooFew),
	}},
	{"a name on the retry leaves out older blocks", medium, onFiles, []step{
		alice.first("leak=2000 errors=0.03", longest(18_000-tag-shortSyndrome3)),
		alice.has(medium.other(1)),
		alice.first("leak=2000 errors=0.03", longest(18_000-tag-shortSyndrome3).warns("changed-key")),
		destroyPads,
		alice.first("leak=2000 block=b discard_earlier=1", longest(18_000-2*tag-shortSyndrome3)),
	}},
	{"another program's correction is remembered", long, inMemory, []step{
		bob.has(long.withErrors(20)),
		alice.first(qber2+"leak=170000", link(qber2Room-170_000-tag)),
		bob.second("", failed),
		destroyPads,
		alice.first(qber2+"errors=0.0001 discard_earlier=1", link(qber2Room-170_000-2*tag-syndromeTiny)), // 572,536
		bob.second("", link(qber2Room-170_000-2*tag-syndromeTiny).corrects(20)),
	}},
	{"a correction is raised, lowered, left out, and kept under another model", long, inMemory, []step{
		alice.first(qber2+"leak=170000 out_bits=8000", link(8000)),
		alice.first(qber2+"leak=180000 out_bits=8000", link(8000)),
		alice.first(qber2+"leak=179999", invalid),
		alice.first(qber2+"leak=0", link(qber2Room-180_000-16_000-3*tag)),
		bob.second("", link(qber2Room-180_000-16_000-3*tag)),
		destroyPads,
		bob.first("leak=300000 discard_earlier=1", longest(700_000-180_000-4*tag)),
		alice.second("discard_earlier=1", longest(700_000-180_000-4*tag)),
	}},
	{"a correction is left out with no syndrome", long, inMemory, []step{
		alice.first(qber2+"leak=170000 out_bits=8000", link(8000)),
		alice.first(qber2, link(qber2Room-170_000-8000-2*tag)),
		bob.second("", link(qber2Room-170_000-8000-2*tag)),
	}},
	{"a key is corrected by another program", medium, inMemory, []step{
		bob.has(medium.withErrors(400)),
		alice.first("leak=2000 errors=0.005", longest(18_000-tag-shortSyndromeHalf)),
		bob.second("", failed),
		destroyPads,
		bob.has(medium),
		alice.first("leak=6000 discard_earlier=1", longest(14_000-2*tag-shortSyndromeHalf)),
		bob.second("", longest(14_000-2*tag-shortSyndromeHalf)),
	}},
	{"a wrong key file loses only the tag and the syndrome", medium, inMemory, []step{
		bob.has(medium.other(1)),
		alice.first("leak=2000 errors=0.005", longest(18_000-tag-shortSyndromeHalf)),
		bob.second("", failed),
		bob.first("leak=2000", longest(18_000-2*tag-shortSyndromeHalf).warns("earlier-pad")),
	}},
	{"a seed file that is not trusted costs nothing", short, inMemory, []step{
		alice.first("leak=200", longest(1800-tag)),
		bob.second("fingerprint=0123456789abcdef0123456789abcdef", failed),
		bob.first("leak=200", longest(1800-tag)),
	}},
	{"a source of seeds serves once, even after a discard", short, inMemory, []step{
		alice.first("leak=200 out_bits=80 seed_source=source", hashed(80, 1800-tag)),
		alice.first("leak=200 seed_source=source", invalid),
		destroyPads,
		alice.first("leak=200 seed_source=source discard_earlier=1", invalid),
	}},
	{"a source of seeds serves once, even for another key", short, onFiles, []step{
		alice.first("leak=200 seed_source=source", longest(1800-tag)),
		alice.has(short.other(1)),
		alice.first("leak=200 seed_source=source", invalid),
		alice.first("leak=200", longest(1800-tag).warns("changed-key")),
	}},
	{"named blocks in one file", medium, inMemory, []step{
		alice.first("leak=2000 errors=0.03 block=a", longest(18_000-tag-shortSyndrome3)),
		destroyPads,
		alice.has(medium.other(1)),
		alice.first("leak=2000 errors=0.03 block=b discard_earlier=1", longest(18_000-tag-shortSyndrome3)),
		destroyPads,
		alice.has(medium.other(1).withErrors(5)),
		alice.first("leak=2000 block=b discard_earlier=1", longest(18_000-2*tag-shortSyndrome3)),
		destroyPads,
		alice.has(medium.other(2)),
		alice.first("leak=2000 discard_earlier=1", longest(18_000-4*tag-2*shortSyndrome3).warns("other-keys")),
	}},
	{"named blocks in one ledger", medium, inLibraries, []step{
		alice.first(inOneLedger+"block=0", longest(18_000-tag-shortSyndrome3)),
		alice.has(medium.other(1)),
		alice.first(inOneLedger+"block=1", longest(18_000-tag-shortSyndrome3)),
		alice.has(medium.other(2)),
		alice.first(inOneLedger+"block=2", longest(18_000-tag-shortSyndrome3)),
		alice.has(medium.other(3)),
		alice.first(inOneLedger+"block=3", longest(18_000-tag-shortSyndrome3)),
	}},
	{"unnamed blocks in one ledger", medium, inLibraries, []step{
		alice.first(inOneLedger, longest(18_000-tag-shortSyndrome3)),
		destroyPads,
		alice.has(medium.other(1)),
		alice.first(inOneLedger, longest(18_000-2*(tag+shortSyndrome3)).warns("other-keys")),
		destroyPads,
		alice.has(medium.other(2)),
		alice.first(inOneLedger, longest(18_000-3*(tag+shortSyndrome3)).warns("other-keys")),
		destroyPads,
		alice.has(medium.other(3)),
		alice.first(inOneLedger, tooFew),
	}},

	// One pad from noisy keys, after a first try that fails.
	{"a retry under a leak", long, inMemory, []step{
		bob.has(long.withErrors(20_000)),
		alice.first("leak=100000 errors=0.01", longest(900_000-tag-syndrome1)),
		bob.second("", failed),
		destroyPads,
		alice.first("leak=100000 errors=0.03 discard_earlier=1", longest(900_000-2*tag-syndrome1-syndrome3)),
		bob.second("", longest(900_000-2*tag-syndrome1-syndrome3).corrects(20_000)),
		bob.first("leak=100000", tooFew),
		alice.first("leak=100000", tooFew),
	}},
	{"a retry on a link", long, inMemory, []step{
		bob.has(long.withErrors(20_000)),
		alice.first(qber2+"errors=0.01", link(qber2Room-tag-syndrome1)),
		bob.second("", failed),
		destroyPads,
		alice.first(qber2+"errors=0.03 discard_earlier=1", link(qber2Room-2*tag-syndrome1-syndrome3)),
		bob.second("", link(qber2Room-2*tag-syndrome1-syndrome3).corrects(20_000)),
		bob.first(qber2+"errors=0.0001", tooFew),
	}},
	{"a retry where the second party has no ledger", medium, onFiles, []step{
		bob.has(medium.withErrors(400)),
		alice.first("leak=2000 errors=0.005", longest(18_000-tag-shortSyndromeHalf)),
		bob.second("key= key_data=key", failed),
		destroyPads,
		alice.first("leak=2000 errors=0.03 discard_earlier=1", longest(18_000-2*tag-shortSyndromeHalf-shortSyndrome3)),
		bob.second("key= key_data=key",
			longest(18_000-2*tag-shortSyndromeHalf-shortSyndrome3).corrects(400).warns("no-ledger")),
	}},
}

const inOneLedger = "key= key_data=key ledger=ledger leak=2000 errors=0.03 discard_earlier=1 "
