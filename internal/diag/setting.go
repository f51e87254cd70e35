package diag

// A Setting is something that the caller can change. As an argument of a format, it is spelt by whoever
// shows the text.
type Setting struct {
	Go   string
	Name string // in C and Python. The command's flag has dashes for its underscores
}

// A Spelling is how one front end writes settings.
type Spelling func(Setting) string

// InGo is the Spelling of the libraries.
func InGo(s Setting) string { return s.Go }

// The settings that the libraries name.
var (
	AuthPad         = Setting{"Job.AuthPad", "auth_pad"}
	Block           = Setting{"Job.Block", "block"}
	Column          = Setting{"Options.Column", "column"}
	DiscardEarlier  = Setting{"Job.DiscardEarlier", "discard_earlier"}
	Earlier         = Setting{"Job.Earlier", "earlier"}
	Errors          = Setting{"ErrorRate", "errors"}
	Family          = Setting{"Job.Family", "family"}
	KeepBits        = Setting{"Options.KeepBits", "keep_bits"}
	KeyBits         = Setting{"Job.KeyBits", "key_bits"}
	KeyFormat       = Setting{"Options.Format", "key_format"}
	Leak            = Setting{"LeakBits", "leak"}
	Ledger          = Setting{"Job.Ledger", "ledger"}
	MinEntropy      = Setting{"MinEntropy", "min_entropy"}
	PeerSAE         = Setting{"Config.PeerSAE", "peer_sae"}
	ReceiveOnlyStep = Setting{"Job.ReceiveOnly", "receive_only"}
	ReceiveOnlyCopy = Setting{"Config.ReceiveOnly", "receive_only"}
	ReplyShare      = Setting{"ReplyShare", "reply_share"}
	SAE             = Setting{"Config.SAE", "sae"}
	SampleStep      = Setting{"Options.SampleStep", "sample_step"}
	SampleType      = Setting{"Options.SampleType", "sample_type"}
	SampleWidth     = Setting{"Options.SampleWidth", "sample_width"}
	SeedLeak        = Setting{"SeedLeak", "seed_leak"}
	SeedSource      = Setting{"Job.SeedSource", "seed_source"}
	Signed          = Setting{"Options.Signed", "signed"}
	SkipBytes       = Setting{"Options.SkipBytes", "skip_bytes"}
)

// These have no name that C and the command share, so each has its own words for them.
var (
	Adopt      = Setting{Go: "otp.Init"}
	AdoptSeed  = Setting{Go: "otp.WithPadBytes with the length that its seed file states"}
	KeyData    = Setting{Go: "Job.KeyData"}
	PadPath    = Setting{Go: "Job.Pad"}
	PadBuffer  = Setting{Go: "Job.PadBuffer"}
	SeedBuffer = Setting{Go: "Job.SeedBuffer"}
	Relax      = Setting{Go: "Pad.Relax"}
	SeedPath   = Setting{Go: "Job.Seed"}
)
