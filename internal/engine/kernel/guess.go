package kernel

var guess = portable(guessGeneric)

// A Guess has a bit for each belief of a column: first whether it is negative, and then whether it is in doubt.
type Guess = [2]uint32

// Guess fills in one for each column. A belief is in doubt if it has less than a certainty, which is not negative.
func (t Tier) Guess(guesses []Guess, beliefs []int16, certainty int16) {
	require(len(beliefs) == Lanes*len(guesses) && certainty >= 0)
	guess[t](guesses, beliefs, int(certainty))
}

func guessGeneric(guesses []Guess, beliefs []int16, certainty int) {
	for column := range guesses {
		var negative, inDoubt uint32
		for i, belief := range (*[Lanes]int16)(beliefs[Lanes*column:]) {
			negative |= uint32(uint16(belief)>>15) << i
			inDoubt |= uint32(int(magnitude(belief))-certainty) >> 31 << i
		}
		guesses[column] = Guess{negative, inDoubt}
	}
}
