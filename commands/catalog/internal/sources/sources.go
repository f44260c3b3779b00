// Package sources reads the files in which libraries keep their records: MARC 21,
// MARCXML, MODS, and spreadsheets with Dublin Core headings.
package sources

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pressmark/commands/intake"
	"pressmark/domain/biblio"
	"pressmark/domain/content"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/marc"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/xmlstream"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/langtag"
)

// maxRecord is twenty times what MARC allows.
const maxRecord = 2 << 20

// Item is one record of a file.
type Item struct {
	biblio.Incoming
	// Number counts the file's records from 1, and Place says where this is, as "record 3" or "row 4".
	// Both are zero for an item that holds only warnings about the whole file.
	Number int
	Place  string
	// Raw is the record as a file of its own.
	Raw      []byte
	Warnings []string
	// Problem says why it cannot be imported.
	Problem string
}

func (it *Item) warn(format string, args ...any) {
	it.Warnings = append(it.Warnings, fmt.Sprintf(format, args...))
}

func (it *Item) addLanguage(text string) {
	tag := langtag.Read(text)
	if len(tag) > 1 && tag[1] != '-' && tag != "zxx" && tag != "mul" && !slices.Contains(it.Languages, tag) {
		it.Languages = append(it.Languages, tag)
	}
}

var isbnStart = regexp.MustCompile(`\d[\d -]{7,15}[\dXx]`)

// addISBN takes the number out of "0-201-61622-X (pbk.) :". One that is wrong is kept, and matches no other record.
func (it *Item) addISBN(text string) {
	isbn := strings.ToUpper(strings.NewReplacer("-", "", " ", "").Replace(isbnStart.FindString(text)))
	for _, spelling := range []string{isbn, "0" + isbn, isbn[:min(len(isbn), 13)], isbn[:min(len(isbn), 10)]} {
		if _, valid := content.ParseISBN(spelling); valid {
			it.Identify(biblio.ISBN, spelling)
			return
		}
	}
	it.warn("%.40q is not a valid ISBN", text)
	it.Identify(biblio.ISBN, isbn)
}

// addText adds a text to a list, unless it is empty or there already.
func addText(list *[]string, text string) {
	if text = biblio.Clean(text); text != "" && !slices.Contains(*list, text) {
		*list = append(*list, text)
	}
}

func addHeading(list *[]biblio.Heading, h biblio.Heading) {
	if h.Name = biblio.Clean(h.Name); h.Name != "" {
		*list = append(*list, h)
	}
}

var (
	anyYear   = regexp.MustCompile(`(?:^|\D)(\d{4})(?:\D|$)`)
	yearRange = regexp.MustCompile(`^(\d{4})\s*[-–/]\s*(\d{4})$`)
)

// setDate keeps as a note whatever says more than the date that can be read from it.
func (it *Item) setDate(text string) {
	text = biblio.Clean(text)
	if date, exact := content.ParseDate(text); exact {
		it.Date = string(date)
	} else if years := yearRange.FindStringSubmatch(strings.Trim(text, "[]. ")); years != nil {
		it.Date = years[1] + "/" + years[2]
	} else if it.Note("Date: ", text); anyYear.MatchString(text) {
		it.Date = anyYear.FindStringSubmatch(text)[1]
	}
}

// reading is the state of reading one file.
type reading struct {
	ctx    context.Context
	file   intake.File
	limits xmltree.Limits
	visit  func(Item) error
	count  int
	// alike lists, for each fingerprint, the sums of the records that have had it.
	alike map[string][]string
}

var (
	modsElement = regexp.MustCompile(`<([\w.-]+:)?mods[\s>]`)
	marcElement = regexp.MustCompile(`<([\w.-]+:)?(leader|controlfield|datafield)[\s>]`)
)

// Read recognises a file by its content, and visits each of its records. A fault of one is its
// Problem. An error of the kind fault.Invalid or TooLarge is a fault of the rest of the file.
func Read(ctx context.Context, file intake.File, limits xmltree.Limits, visit func(Item) error) error {
	r := &reading{ctx: ctx, file: file, limits: limits.WithDefaults(), visit: visit, alike: map[string][]string{}}
	decoded, _ := plaintext.UnicodeReader(bytes.NewReader(file.Start(64 << 10)))
	start, _ := io.ReadAll(decoded) // a character may be cut at the end
	switch {
	case marc.IsBinary(start) && !bytes.HasPrefix(start, []byte("PK")):
		return file.Use(r.readBinary)
	case bytes.HasPrefix(start, []byte("=LDR")):
		return fault.New(fault.Invalid, "it is MARC as text; compile it to MARC 21, or save it as MARCXML")
	case !bytes.HasPrefix(bytes.TrimSpace(start), []byte("<")):
		return r.readSheet()
	}
	switch mods, fields := modsElement.FindIndex(start), marcElement.FindIndex(start); {
	case mods != nil && (fields == nil || mods[0] < fields[0]):
		return file.Use(func(text io.Reader) error { return r.readXML(text, "mods", record.MODS, (*Item).readMODS) })
	case fields != nil:
		return file.Use(func(text io.Reader) error {
			return r.readXML(text, "record", record.MARCXML, func(it *Item, n *xmltree.Node) { it.readMARC(marc.FromXML(n)) })
		})
	}
	return fault.New(fault.Invalid, "it is XML, but holds no record in MARCXML or MODS")
}

func (r *reading) newItem(format record.Format, raw []byte) Item {
	r.count++
	it := Item{Number: r.count, Place: "record " + strconv.Itoa(r.count), Raw: raw}
	it.Source = record.Source{File: r.file.Name, Format: format, Sum: string(blob.Sum(raw))[:24]}
	return it
}

func (r *reading) emit(it Item) error {
	const maxLinks, maxNumberLength = 1000, 200
	switch it.Title = biblio.Clean(it.Title); {
	case it.Problem != "":
	case it.Title == "":
		it.Problem = "it has no title"
	case len(it.Raw) > maxRecord || len(it.Headings())+len(it.Identifiers) > maxLinks:
		it.Problem = fmt.Sprintf("it passes the limit of %d bytes, or of %d names, subjects and numbers", maxRecord, maxLinks)
	}
	source := &it.Source
	source.Number = fmt.Sprintf("%.*s", maxNumberLength, biblio.Clean(source.Number))
	source.Agency = fmt.Sprintf("%.*s", maxNumberLength, biblio.Clean(source.Agency))
	if source.Number == "" && it.Problem == "" { // records that look alike, such as untitled photographs, are told apart by their order
		fingerprint := it.Fingerprint()
		if !slices.Contains(r.alike[fingerprint], source.Sum) {
			r.alike[fingerprint] = append(r.alike[fingerprint], source.Sum)
		}
		source.Agency, source.Fingerprint = "", fingerprint+"-"+strconv.Itoa(slices.Index(r.alike[fingerprint], source.Sum))
	}
	return r.visit(it)
}

func (r *reading) readBinary(file io.Reader) error {
	records := bufio.NewScanner(file)
	records.Buffer(nil, maxRecord)
	records.Split(marc.Split)
	for records.Scan() {
		it := r.newItem(record.MARC, bytes.Clone(records.Bytes()))
		parsed, garbled, err := marc.Parse(it.Raw)
		if garbled = slices.Compact(garbled); err != nil {
			it.Problem = err.Error()
		} else if len(garbled) > 2 && slices.Contains(garbled, "245") {
			it.Problem = "it is neither in MARC-8 nor in UTF-8; export it again in one of them"
		} else if it.readMARC(parsed); len(garbled) > 0 {
			it.warn("some characters in field %s are neither MARC-8 nor UTF-8, and may be wrong", strings.Join(garbled, ", "))
		}
		if err := r.emit(it); err != nil {
			return err
		}
	}
	if errors.Is(records.Err(), bufio.ErrTooLong) {
		return fault.New(fault.TooLarge, "record %d has no end within %d bytes, so the rest of the file was not read", r.count+1, maxRecord)
	}
	return records.Err()
}

func (r *reading) readXML(text io.Reader, element string, format record.Format, read func(*Item, *xmltree.Node)) error {
	for piece, err := range xmlstream.Cut(text, element, maxRecord) {
		if err != nil {
			return err
		}
		if format == record.MARCXML && !marcElement.Match(piece.Text) { // the wrapper of OAI-PMH or SRU has the same name
			continue
		}
		it := r.newItem(format, piece.Text)
		endStep := memory.Step(r.ctx)
		if err := memory.Hold(r.ctx, "Reading a record", xmltree.Cost(piece.Text)); err != nil {
			return err
		}
		if root, err := xmltree.Parse(piece.Text, r.limits); err == nil {
			read(&it, root)
		} else if it.Problem = fmt.Sprintf("it starts on line %d, and is cut off or too long", piece.Line); piece.Closed {
			it.Problem = fmt.Sprintf("it starts on line %d; counted from there, %v", piece.Line, err)
		}
		endStep()
		if err := r.emit(it); err != nil {
			return err
		}
	}
	return nil
}
