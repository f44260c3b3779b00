package epub

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// A checksum over all files shows whether an EPUB was edited since it was written,
// however it was repacked. It detects accidental changes, not forgery.
const checksumPath = "META-INF/pressmark-seal.txt"

type checksums []string

func (s *checksums) add(name string, checksum uint32) {
	*s = append(*s, fmt.Sprintln(name, checksum))
}

func (s checksums) text(label string) string {
	slices.Sort(s)
	return fmt.Sprintf("%s\n%x\n", label, sha256.Sum256([]byte(strings.Join(s, ""))))
}

// SealedAs reports whether a Writer closed this EPUB with label, and its files
// are still the same.
func (c *Container) SealedAs(label string) bool {
	file := c.Locate("", checksumPath)
	stated, err := c.Bytes(file)
	if err != nil {
		return false
	}
	var s checksums
	for _, entry := range c.archive.Entries {
		if name, inside := strings.CutPrefix(entry.Name, c.folder); inside && entry != file.Entry && name != "mimetype" {
			s.add(name, entry.Checksum())
		}
	}
	return string(stated) == s.text(label)
}
