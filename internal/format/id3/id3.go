// Package id3 reads the text frames of an ID3 tag of version 2.2, 2.3 or 2.4.
// Unlike the libraries, it keeps the values of one frame apart.
package id3

import (
	"bytes"
	"cmp"
	"strings"
)

// Tag holds the text frames, undecoded, by their ids in version 2.4.
type Tag map[string][]byte

// The frames that describe a recording.
const (
	Title       = "TIT2"
	Album       = "TALB"
	Artist      = "TPE1"
	AlbumArtist = "TPE2"
	Date        = "TDRC"
	Language    = "TLAN"
)

var olderIDs = map[string]string{"TT2": Title, "TAL": Album, "TP1": Artist, "TP2": AlbumArtist, "TYE": Date, "TYER": Date, "TLA": Language}

const (
	headerSize     = 10
	unsynchronised = 0x80
	extendedHeader = 0x40
)

// Read takes the start of a file. It gives the frames that come before any damage.
func Read(start []byte) Tag {
	if len(start) < headerSize || string(start[:3]) != "ID3" {
		return nil
	}
	version, flags, body := start[3], start[5], start[headerSize:]
	if body = body[:min(len(body), number(start[6:10], 7))]; flags&unsynchronised != 0 && version < 4 {
		body = resynchronise(body)
	}
	if flags&extendedHeader != 0 && len(body) >= 4 {
		size := number(body[:4], 7)
		if version == 3 {
			size += 4
		}
		body = body[min(len(body), size):]
	}
	tag := Tag{}
	for len(body) > headerSize && body[0] != 0 {
		var id string
		var data []byte
		if id, data, body = nextFrame(body, version); strings.HasPrefix(id, "T") && len(data) > 1 {
			tag[cmp.Or(olderIDs[id], id)] = data
		}
	}
	return tag
}

// nextFrame gives no data for a frame that is cut off, compressed or encrypted.
func nextFrame(body []byte, version byte) (id string, data, rest []byte) {
	var size int
	var flags byte
	switch version {
	case 2:
		id, size, rest = string(body[:3]), number(body[3:6], 8), body[6:]
	case 3:
		id, size, flags, rest = string(body[:4]), number(body[4:8], 8), body[9], body[headerSize:]
	default:
		id, size, flags, rest = string(body[:4]), number(body[4:8], 7), body[9], body[headerSize:]
	}
	if size > len(rest) {
		return "", nil, nil
	}
	data, rest = rest[:size], rest[size:]
	const frameUnsynchronised, statesLength = 2, 1 // in version 2.4
	if flags&^(frameUnsynchronised|statesLength) != 0 {
		return id, nil, rest
	}
	if flags&frameUnsynchronised != 0 {
		data = resynchronise(data)
	}
	if flags&statesLength != 0 {
		data = data[min(len(data), 4):]
	}
	return id, data, rest
}

func number(digits []byte, bits int) (n int) {
	for _, digit := range digits {
		n = n<<bits | int(digit)
	}
	return n
}

func resynchronise(data []byte) []byte { return bytes.ReplaceAll(data, []byte{0xFF, 0}, []byte{0xFF}) }
