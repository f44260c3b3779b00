package epub

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// A seal tells whether any file of an EPUB was edited since it was written,
// however it was repacked. It guards against oversight, not forgery.
const sealPath = "META-INF/pressmark-seal.txt"

type seal []string

func (s *seal) add(name string, checksum uint32) {
	*s = append(*s, fmt.Sprintln(name, checksum))
}

func (s seal) text(label string) string {
	slices.Sort(s)
	return fmt.Sprintf("%s\n%x\n", label, sha256.Sum256([]byte(strings.Join(s, ""))))
}

// SealedAs reports whether a Writer closed this EPUB with label, and its files
// are still the same.
func (c *Container) SealedAs(label string) bool {
	file := c.Locate("", sealPath)
	stated, err := c.Bytes(file)
	if err != nil {
		return false
	}
	var s seal
	for _, entry := range c.archive.Entries {
		if name, inside := strings.CutPrefix(entry.Name, c.folder); inside && entry != file.Entry && name != "mimetype" {
			s.add(name, entry.Checksum())
		}
	}
	return string(stated) == s.text(label)
}
