package table

import "bytes"

// Cost estimates the memory of a table that is read, from any part of its file.
func Cost(part []byte) int64 {
	const ofByte, ofCell, ofRow = 4, 48, 128
	count := func(mark byte) int64 { return int64(bytes.Count(part, []byte{mark})) }
	return ofByte*int64(len(part)) + ofCell*(count(',')+count(';')+count('\t')) + ofRow*max(count('\n'), count('\r'))
}
