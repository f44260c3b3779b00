// Package pdf reads where the links of a browser's PDF lead, and adds an outline and a description to it.
// It knows only what Chromium writes: one table of cross-references, and no streams of objects.
package pdf

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// File is an open PDF.
type File struct {
	data    io.ReaderAt
	size    int64
	xref    int64
	offsets []int64 // by object number
	trailer string
	root    int
	catalog string
	pages   []int // object numbers
	places  map[string]place
}

// place is a named destination.
type place struct {
	page int // from 1
	view string
}

var (
	trailerPattern = regexp.MustCompile(`(?s)trailer\s*<<(.*)>>\s*startxref\s+(\d+)\s+%%EOF\s*$`)
	reference      = regexp.MustCompile(`(\d+) 0 R`)
	kidsPattern    = regexp.MustCompile(`/Kids\s*\[([^\]]*)\]`)
	placePattern   = regexp.MustCompile(`/([^\s/\[]+)\s*\[(\d+) 0 R([^\]]*)\]`)
)

// Open reads the structure of a PDF, and none of its content.
func Open(data io.ReaderAt, size int64) (*File, error) {
	f := &File{data: data, size: size, places: map[string]place{}}
	if err := f.read(); err != nil {
		return nil, fmt.Errorf("read the browser's PDF: %w", err)
	}
	return f, nil
}

func (f *File) read() error {
	tail := make([]byte, min(f.size, 1024))
	if _, err := f.data.ReadAt(tail, f.size-int64(len(tail))); err != nil {
		return err
	}
	trailer := trailerPattern.FindSubmatch(tail)
	if trailer == nil {
		return errors.New("it does not end in a trailer")
	}
	f.trailer = string(trailer[1])
	f.xref, _ = strconv.ParseInt(string(trailer[2]), 10, 64)
	err := f.readOffsets()
	if f.root = referenceIn(f.trailer, "Root"); err == nil {
		f.catalog, err = f.dictionary(f.root)
	}
	if err == nil {
		err = f.readPages(referenceIn(f.catalog, "Pages"), 0)
	}
	if destinations := referenceIn(f.catalog, "Dests"); err == nil && destinations > 0 {
		err = f.readPlaces(destinations)
	}
	return err
}

func (f *File) from(offset int64) *bufio.Reader {
	return bufio.NewReader(io.NewSectionReader(f.data, offset, math.MaxInt64-offset))
}

func (f *File) readOffsets() error {
	table, count := f.from(f.xref), 0
	if _, err := fmt.Fscanf(table, "xref\n0 %d\n", &count); err != nil {
		return fmt.Errorf("its cross-references: %w", err)
	}
	entry := make([]byte, 20)
	for range count {
		if _, err := io.ReadFull(table, entry); err != nil {
			return fmt.Errorf("its cross-references: %w", err)
		}
		offset, _ := strconv.ParseInt(string(entry[:10]), 10, 64)
		f.offsets = append(f.offsets, offset)
	}
	return nil
}

// referenceIn is the number of the object under a key; 0 if there is none.
func referenceIn(dictionary, key string) (number int) {
	if _, rest, found := strings.Cut(dictionary, "/"+key+" "); found {
		_, _ = fmt.Sscanf(rest, "%d 0 R", &number)
	}
	return number
}

// dictionary is what stands between the brackets of an object.
func (f *File) dictionary(number int) (string, error) {
	if number < 1 || number >= len(f.offsets) {
		return "", fmt.Errorf("it has no object %d", number)
	}
	var text []byte
	for lines := f.from(f.offsets[number]); !bytes.HasSuffix(text, []byte("\nendobj\n")); {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return "", fmt.Errorf("its object %d: %w", number, err)
		}
		text = append(text, line...)
	}
	start, end := bytes.Index(text, []byte("<<")), bytes.LastIndex(text, []byte(">>"))
	if start < 0 || end < start {
		return "", fmt.Errorf("its object %d is no dictionary", number)
	}
	return string(text[start+2 : end]), nil
}

func (f *File) readPages(node, depth int) error {
	const deepest = 32
	dictionary, err := f.dictionary(node)
	kids := kidsPattern.FindStringSubmatch(dictionary)
	if err != nil || kids == nil || depth == deepest {
		f.pages = append(f.pages, node)
		return err
	}
	for _, kid := range reference.FindAllStringSubmatch(kids[1], -1) {
		number, _ := strconv.Atoi(kid[1])
		if err := f.readPages(number, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) readPlaces(number int) error {
	pageOf := map[string]int{}
	for i, object := range f.pages {
		pageOf[strconv.Itoa(object)] = i + 1
	}
	dictionary, err := f.dictionary(number)
	for _, found := range placePattern.FindAllStringSubmatch(dictionary, -1) {
		// A name has PDF's escapes around those of the link's fragment.
		f.places[unescape(unescape(strings.NewReplacer("%", "%25", "#", "%").Replace(found[1])))] = place{pageOf[found[2]], found[3]}
	}
	return err
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// Pages gives the page, from 1, of each id that the document links to.
func (f *File) Pages() map[string]int {
	pages := make(map[string]int, len(f.places))
	for id, at := range f.places {
		pages[id] = at.page
	}
	return pages
}
