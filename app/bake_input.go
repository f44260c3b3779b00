package app

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/workers/collate"
)

// bakeInput is the IN of a bake.
type bakeInput struct {
	path     string
	maxBytes int64
	epub     *localBook // kept from bake to bake, until the file changes
}

type localBook struct {
	stamp    fileStamp
	blobs    blob.Memory
	book     content.Published
	pages    map[uuid.UUID]content.Published
	warnings []string
}

type bakeDocument struct {
	root     *xmltree.Node
	book     *collate.Book // if it came from an EPUB
	warnings []string
}

func (in *bakeInput) load(ctx context.Context, limits collate.Limits) (bakeDocument, error) {
	file, err := os.Open(in.path)
	if err != nil {
		return bakeDocument{}, err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	start, _ := reader.Peek(2) // an error comes again with the next read
	if string(start) == "PK" {
		return in.assemble(ctx, file, limits)
	}
	root, err := in.parse(reader, string(start) == "\x1F\x8B", limits)
	if err != nil {
		return bakeDocument{}, fmt.Errorf("%s: %w", in.path, err)
	}
	return bakeDocument{root: root}, nil
}

func (in *bakeInput) parse(r io.Reader, zipped bool, limits collate.Limits) (root *xmltree.Node, err error) {
	if zipped {
		if r, err = gzip.NewReader(r); err != nil {
			return nil, err
		}
	}
	xmlLimits := xmltree.Limits{MaxBytes: in.maxBytes, MaxDepth: limits.Depth, MaxNodes: limits.Nodes}.WithDefaults()
	var data bytes.Buffer
	data.Grow(int(max(0, min(stampOf(in.path).size, xmlLimits.MaxBytes))) + bytes.MinRead)
	if _, err := data.ReadFrom(io.LimitReader(r, xmlLimits.MaxBytes+1)); err != nil {
		return nil, err
	}
	return xmltree.Parse(data.Bytes(), xmlLimits)
}

func (in *bakeInput) assemble(ctx context.Context, file *os.File, limits collate.Limits) (bakeDocument, error) {
	if stamp := stampOf(in.path); in.epub == nil || in.epub.stamp != stamp {
		epub := &localBook{stamp: stamp, pages: map[uuid.UUID]content.Published{}}
		if err := epub.read(ctx, file); err != nil {
			return bakeDocument{}, err
		}
		in.epub = epub
	}
	book, err := collate.Assemble(ctx, &in.epub.blobs, in.epub.book, in.epub.pages, limits)
	if err != nil {
		return bakeDocument{}, fmt.Errorf("%s: %w", in.path, err)
	}
	return bakeDocument{book.Root, book, in.epub.warnings}, nil
}

func (l *localBook) read(ctx context.Context, file *os.File) error {
	submission, err := intake.Local(ctx, file, l.stamp.size, filepath.Base(file.Name()), &l.blobs)
	if err != nil {
		return err
	}
	if err := refusal(file.Name(), submission.Problems); err != nil {
		return err
	}
	l.warnings = submission.Warnings
	var books []content.Published
	for _, work := range archive.Preview(submission.Works) {
		if work.Kind == content.Book {
			books = append(books, work)
		} else {
			l.pages[work.UUID] = work
		}
	}
	if len(books) != 1 {
		return fmt.Errorf("%s holds %d books; a bake takes exactly one", file.Name(), len(books))
	}
	l.book = books[0]
	return nil
}

func refusal(name string, problems []publication.Problem) error {
	var reasons []error
	for _, p := range problems {
		reasons = append(reasons, fmt.Errorf("%s: %s", path.Join(name, p.File), p.Message))
	}
	return errors.Join(reasons...)
}

// trySplit does what the server would do next, for the sake of its warnings.
// It destroys the document.
func (d bakeDocument) trySplit(ctx context.Context) []string {
	if d.book == nil {
		return nil
	}
	_, warnings, err := d.book.Split(ctx, &blob.Memory{})
	if err != nil {
		return []string{"a server would fail this bake: " + err.Error()}
	}
	return warnings
}
