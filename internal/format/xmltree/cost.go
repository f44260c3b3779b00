package xmltree

import (
	"bytes"
	"strings"
)

// What work on a document holds at its peak, as measured on the costliest: cleaning, indexing, showing or exporting it.
const (
	costOfByte   = 6   // the source twice, and the growing output
	costOfNode   = 160 // 144 for the Node
	costOfAttr   = 64  // 48 for the Attr
	costOfEscape = 12  // a character that may be written as an entity
	costOfWord   = 192 // one that is new to an index of words or of ids
)

// Cost estimates the memory of work on a document's tree, from any part of its source.
func Cost(part []byte) int64 {
	count := func(mark string) int64 { return int64(bytes.Count(part, []byte(mark))) }
	tags, attrs := count("<"), count("=")
	escapes := max(0, count(">")-tags) + max(0, count(`"`)-2*attrs) + count("&")
	return costOfByte*int64(len(part)) + costOfNode*(tags-count("</")) + costOfAttr*attrs + costOfEscape*escapes + costOfWord*distinctWords(part)
}

// distinctWords counts by hash, and so a little too few.
func distinctWords(text []byte) (count int64) {
	const bits = 16
	var seen [1 << bits / 64]uint64
	var hash uint32
	for _, c := range text {
		if c >= 0x80 || c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' {
			hash = (hash + uint32(c)) * 0x9e3779b1
			continue
		}
		if slot := hash >> (32 - bits); seen[slot/64]&(1<<(slot%64)) == 0 {
			seen[slot/64] |= 1 << (slot % 64)
			count++
		}
		hash = 0
	}
	return count
}

// nodePast is the position of the first node past the limit, or -1. It allocates nothing.
func nodePast(src string, limit int) int {
	if strings.Count(src, "<") <= limit {
		return -1
	}
	for pos, nodes := 0, 0; ; pos++ {
		next := strings.IndexByte(src[pos:], '<')
		if next < 0 {
			return -1
		}
		pos += next
		start, isNode, end := pos, true, ""
		switch rest := src[pos:]; {
		case strings.HasPrefix(rest, "</"):
			isNode = false
		case strings.HasPrefix(rest, "<!--"):
			end = "-->"
		case strings.HasPrefix(rest, "<?"):
			end = "?>"
		case strings.HasPrefix(rest, cdataStart):
			end, isNode = "]]>", false
		}
		length := strings.Index(src[pos:], end)
		if length < 0 {
			return -1 // the parser says what is not closed
		}
		pos += length
		if isNode {
			if nodes++; nodes > limit {
				return start
			}
		}
	}
}
