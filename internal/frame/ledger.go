package frame

// LedgerSuffix turns the name of a key into that of its ledger. A file that has one is a spent key, and
// must serve neither as a pad nor as a source of seeds.
const LedgerSuffix = ".used"
