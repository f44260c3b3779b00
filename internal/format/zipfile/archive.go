// Package zipfile reads untrusted zip files, within limits, and
// finds their entries however an operating system spelled the names.
package zipfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/unicode/norm"

	"pressmark/internal/fault"
)

// Limits bound what an archive may unpack to.
type Limits struct {
	Unpacked int64 // bytes in all
	Entries  int
}

func (l Limits) tooMany() error {
	return fault.New(fault.TooLarge, "the archive passes the limit of %d entries", l.Entries)
}

func (l Limits) tooLarge() error {
	return fault.New(fault.TooLarge, "the archive passes the limit of %d bytes unpacked", l.Unpacked)
}

// Archive is an open zip file. Its entries may be read concurrently.
type Archive struct {
	// Entries lists the files, without folders and what macOS adds.
	Entries []*Entry

	exact, loose map[string]*Entry
}

// open reads the list of entries and refuses unsafe or repeated names.
func open(file io.ReaderAt, size int64, limits Limits) (*Archive, error) {
	files, err := directory(file, size, limits)
	if err != nil {
		return nil, err
	}
	archive := &Archive{exact: map[string]*Entry{}, loose: map[string]*Entry{}}
	remaining := uint64(limits.Unpacked)
	for _, f := range files {
		if f.UncompressedSize64 > remaining {
			return nil, limits.tooLarge()
		}
		remaining -= f.UncompressedSize64
		if err := archive.add(f); err != nil {
			return nil, err
		}
	}
	return archive, nil
}

func directory(file io.ReaderAt, size int64, limits Limits) ([]*zip.File, error) {
	limiter := &directoryLimiter{ReaderAt: file, limits: limits}
	reader, err := zip.NewReader(limiter, size)
	limiter.done = true
	switch {
	case fault.Is(err, fault.TooLarge):
		return nil, err
	case err == nil, errors.Is(err, zip.ErrInsecurePath):
	case isSystemError(err):
		return nil, err
	case MediaType(file) == zipType:
		return nil, fault.New(fault.Invalid, "the zip file is cut off or damaged")
	default:
		return nil, fault.New(fault.Invalid, "it is not a zip file")
	}
	if len(reader.File) > limits.Entries {
		return nil, limits.tooMany()
	}
	return reader.File, nil
}

// directoryLimiter stops archive/zip from loading a central directory far past the limit.
type directoryLimiter struct {
	io.ReaderAt
	limits         Limits
	entries, bytes int
	done           bool
}

func (m *directoryLimiter) ReadAt(p []byte, offset int64) (int, error) {
	const readTwice, bytesPerEntry = 2000, 1024 // the search for the list's end reads some entries too
	n, err := m.ReaderAt.ReadAt(p, offset)
	if m.done {
		return n, err
	}
	m.entries += bytes.Count(p[:n], []byte("PK\x01\x02"))
	m.bytes += n
	if max(m.entries, m.bytes/bytesPerEntry)-readTwice > m.limits.Entries {
		return 0, m.limits.tooMany()
	}
	return n, err
}

func (a *Archive) add(f *zip.File) error {
	spellings := spellings(f)
	name := spellings[0]
	switch {
	case escapes(name):
		return fault.New(fault.Invalid, "the entry %q has a name that leads outside the archive", name)
	case strings.HasSuffix(name, "/"), isMacMetadata(name):
		return nil
	case f.Flags&1 != 0:
		return fault.New(fault.Invalid, "the entry %q is locked with a password", name)
	}
	entry := &Entry{Name: path.Clean(name), file: f}
	if a.exact[entry.Name] != nil {
		return fault.New(fault.Invalid, "the entry %q is in the archive twice", name)
	}
	a.Entries = append(a.Entries, entry)
	a.exact[entry.Name] = entry
	for _, spelling := range spellings {
		if key := fold(path.Clean(spelling)); a.loose[key] == nil {
			a.loose[key] = entry
		}
	}
	return nil
}

// Cost estimates the memory of the list of entries.
func (a *Archive) Cost() (bytes int64) {
	for _, entry := range a.Entries {
		bytes += 512 + 3*int64(len(entry.Name))
	}
	return bytes
}

// Find returns the entry with this name, else one whose name differs only in
// letter case, Unicode normalisation or character encoding, else nil.
func (a *Archive) Find(name string) *Entry {
	if entry := a.exact[name]; entry != nil {
		return entry
	}
	return a.loose[fold(name)]
}

// codePages are those in which zip programs write names without saying so.
// The first is the format's own.
var codePages = []encoding.Encoding{
	charmap.CodePage437, charmap.CodePage850, charmap.Windows1252, charmap.CodePage852, charmap.Windows1250,
	charmap.CodePage866, charmap.Windows1251, charmap.Macintosh,
	japanese.ShiftJIS, simplifiedchinese.GBK, traditionalchinese.Big5, korean.EUCKR,
}

// spellings lists the possible decodings of an entry's name. Nothing is guessed: the name
// that another file asks for decides among them.
func spellings(f *zip.File) []string {
	if utf8.ValidString(f.Name) {
		return []string{slashed(f.Name)}
	}
	var names []string
	for _, page := range codePages {
		if name, err := page.NewDecoder().String(f.Name); err == nil {
			names = append(names, slashed(name))
		}
	}
	return names
}

func slashed(name string) string { return strings.ReplaceAll(name, `\`, "/") }

func fold(name string) string { return cases.Fold().String(norm.NFC.String(name)) }

var absolute = regexp.MustCompile(`^(/.|[A-Za-z]:/)`)

func escapes(name string) bool {
	return absolute.MatchString(name) || strings.Contains(name, "\x00") || slices.Contains(strings.Split(name, "/"), "..")
}

func isMacMetadata(name string) bool {
	base := path.Base(name)
	return strings.Contains("/"+name, "/__MACOSX/") || base == ".DS_Store" || strings.HasPrefix(base, "._")
}
