package dictionaries

import (
	"io"

	"pressmark/commands/intake"
	"pressmark/domain/dictionary"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

// The memory of reading a dictionary, as measured.
const (
	costOfHeadword = 300 // with its ids, until all entries are read
	costOfByte     = 40  // of the one entry that is being transliterated
)

// stream reads a file, and holds memory for as much of it as one entry spans.
func (r *reading) stream(file intake.File, read func(io.Reader) error) error {
	return file.Use(func(content io.Reader) error { return read(meter{r, content}) })
}

type meter struct {
	*reading
	content io.Reader
}

func (m meter) Read(p []byte) (int, error) {
	n, err := m.content.Read(p)
	m.entryCost += costOfByte*int64(n) + xmltree.Cost(p[:n])
	if err := m.holdEntry(m.entryCost); err != nil {
		return 0, err
	}
	return n, err
}

func (r *reading) holdEntry(bytes int64) error {
	defer memory.Step(r.Context())() // the next entry uses it again
	return memory.Hold(r.Context(), "with its longest entry, it", bytes)
}

// holdHeadwords counts what is kept of an entry, of this edition or the last.
func (r *reading) holdHeadwords(e dictionary.Entry) error {
	bytes := 0
	for _, h := range e.Headwords {
		bytes += costOfHeadword + 2*(len(h.ID)+len(h.Word))
	}
	return memory.Hold(r.Context(), "the list of its headwords", int64(bytes))
}
