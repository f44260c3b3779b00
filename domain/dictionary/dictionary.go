// Package dictionary describes a dictionary's entries, and how their headwords
// are ordered and matched.
package dictionary

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/text/translit"
)

// ID is the UUID of the dictionary with a siglum, in whatever letter case.
func ID(siglum string) uuid.UUID { return content.NamedID(content.Dictionary, strings.ToLower(siglum)) }

// Detail is what a dictionary keeps in its manifest.
type Detail struct {
	Language  translit.Language `json:"language"`
	Articles  int               `json:"articles"`
	Headwords int               `json:"headwords"`
}

// Headword is a word under which an article is found. Sanskrit and Pāli are in
// ISO 15919, and other languages in their own script.
type Headword struct {
	ID string `json:"id"`
	// Word is the form to search by: letters, and inner hyphens or spaces.
	Word string `json:"word"`
	// Printed is the form in the book, if it differs: with accents, brackets or marks.
	Printed string `json:"printed,omitempty"`
	Homonym int    `json:"homonym,omitempty"`
}

// Entry is an article with its headwords or, without HTML, more headwords for
// the article with its ID.
type Entry struct {
	ID        string     `json:"id"`
	Headwords []Headword `json:"headwords"`
	// HTML is one div. Each b in it holds only the dictionary's language, written as a Headword is.
	HTML string `json:"html,omitempty"`
	Page string `json:"page,omitempty"` // in the printed book
	TEI  string `json:"tei,omitempty"`
}

// WriteBody writes a dictionary's body, which is its entries in file order as
// gzipped lines of JSON. fill calls add for each.
func WriteBody(w io.Writer, fill func(add func(Entry) error) error) error {
	compressed, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // it fails only for a wrong level
	encoder := json.NewEncoder(compressed)
	encoder.SetEscapeHTML(false)
	if err := fill(func(e Entry) error { return encoder.Encode(e) }); err != nil {
		return err
	}
	return compressed.Close()
}

// Entries streams a body. It ends after the first error.
func Entries(body io.Reader) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		decompressed, err := gzip.NewReader(bufio.NewReader(body))
		if err != nil {
			yield(Entry{}, err)
			return
		}
		for decoder := json.NewDecoder(decompressed); err == nil; {
			var e Entry
			if err = decoder.Decode(&e); errors.Is(err, io.EOF) || !yield(e, err) {
				return
			}
		}
	}
}
