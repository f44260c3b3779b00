package css

// Cost estimates the memory of rewriting a style sheet, from any part of its source.
// One statement may be all of it, and is held as tokens.
func Cost(part []byte) int64 {
	const ofByte, ofSign = 8, 160
	cost := ofByte * int64(len(part))
	for _, c := range part {
		if c < '0' || c > '9' && c < 0x80 && (c|0x20 < 'a' || c|0x20 > 'z') {
			cost += ofSign
		}
	}
	return cost
}
