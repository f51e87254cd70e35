package diag

// A Warning is what a user should be told of a run that succeeded.
type Warning struct {
	// Kind is for programs, and never changes.
	Kind string
	err  error
}

// The kinds of warning. docs/reference/scripts.md says what each means.
const (
	BothRoles         = "both-roles"
	ChangedKey        = "changed-key"
	CorrectedRate     = "corrected-rate"
	EarlierPad        = "earlier-pad"
	FewSamples        = "few-samples"
	FirstSamples      = "first-samples"
	KeyErrors         = "key-errors"
	KeyForm           = "key-form"
	LargeSeed         = "large-seed"
	LongSeed          = "long-seed"
	LostCaret         = "lost-caret"
	LowLeak           = "low-leak"
	MoreArmor         = "more-armor"
	NoConfirmation    = "no-confirmation"
	NoLedger          = "no-ledger"
	NotUniform        = "not-uniform"
	OldLedger         = "old-ledger"
	OtherKeys         = "other-keys"
	OverlongPad       = "overlong-pad"
	PublishedProof    = "published-proof"
	ReadablePad       = "readable-pad"
	ReceiveOnly       = "receive-only"
	RoundedCounts     = "rounded-counts"
	ShortConfirmation = "short-confirmation"
	SpentInput        = "spent-input"
	StatedRate        = "stated-rate"
	TotalDistance     = "total-distance"
	TriedSeed         = "tried-seed"
	Unauthenticated   = "unauthenticated"
	Unzeroed          = "unzeroed"
	WideSamples       = "wide-samples"
)

// Warn returns a warning, whose format ends in a full stop.
func Warn(kind, format string, a ...any) Warning { return Warning{kind, Errorf(nil, format, a...)} }

// WarnOf returns a warning that says what an error with advice does.
func WarnOf(kind string, err error) Warning { return Warning{kind, err} }

// String returns the warning for people. Its wording may change.
func (w Warning) String() string { return Spell(w, InGo) }

// Spell is [Warning.String] for any front end.
func Spell(w Warning, spell Spelling) string {
	if w.err == nil {
		return ""
	}
	return Text(w.err, spell)
}

// Texts returns each warning for people.
func Texts(warnings []Warning, spell Spelling) (texts []string) {
	for _, w := range warnings {
		texts = append(texts, Spell(w, spell))
	}
	return texts
}

// Kinds returns the kind of each warning.
func Kinds(warnings []Warning) (kinds []string) {
	for _, w := range warnings {
		kinds = append(kinds, w.Kind)
	}
	return kinds
}
