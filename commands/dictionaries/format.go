// Package dictionaries reads uploaded dictionaries: Cologne text and XML, TEI,
// and spreadsheets. Each is read as a stream, entry by entry.
package dictionaries

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"
	"golang.org/x/text/unicode/norm"

	"pressmark/commands/intake"
	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/table"
	"pressmark/internal/text/translit"
)

// Format implements intake.Format.
type Format struct{}

// Name implements intake.Format.
func (Format) Name() string { return "a dictionary as Cologne text or XML, TEI, CSV, TSV or XLSX" }

// Recognizes implements intake.Format.
func (Format) Recognizes(files []intake.File) bool {
	return slices.ContainsFunc(files, func(f intake.File) bool { return syntaxOf(f).entries })
}

// Match implements intake.Matcher. A workbook may as well be the data of another work.
func (f Format) Match(u *intake.Upload) intake.Match {
	if f.Recognizes(slices.DeleteFunc(slices.Clone(u.Files()), isWorkbook)) {
		return intake.Match{Evidence: intake.ByPattern}
	}
	return intake.AsLastResort.If(slices.ContainsFunc(u.Files(), isWorkbook))
}

// syntax reads one kind of file.
type syntax struct {
	read    func(r *reading, file intake.File) error
	entries bool // false for a file that only describes the book
}

// recognitionWindow reaches past any header or preface.
const recognitionWindow = 1 << 20

var (
	cologneRecord = regexp.MustCompile(`(?m)(^|\r)<L>[^<\n]*<(pc|k1)>`)
	teiEntry      = regexp.MustCompile(`<(\w+:)?entry(Free)?[\s>]`)
	teiHeadword   = regexp.MustCompile(`orth|<(\w+:)?form[\s>]`)
	teiHeader     = regexp.MustCompile(`<(\w+:)?teiHeader[\s/>]`)
)

func syntaxOf(file intake.File) syntax {
	text, _ := plaintext.UnicodeReader(bytes.NewReader(file.Start(recognitionWindow)))
	start, _ := io.ReadAll(text) // a character may be cut at the end
	switch {
	case table.IsZip(start):
		return syntax{readSheet, true}
	case cologneRecord.Match(start):
		return syntax{readCologneText, true}
	case !bytes.HasPrefix(bytes.TrimSpace(start), []byte("<")):
		if isSheet(file.Name, start) {
			return syntax{readSheet, true}
		}
	case bytes.Contains(start, []byte("<key1>")):
		return syntax{readCologneXML, true}
	case teiHeader.Match(start) || teiEntry.Match(start) && teiHeadword.Match(start):
		return syntax{readTEI, teiEntry.Match(start)}
	}
	return syntax{}
}

// Read implements intake.Format.
func (Format) Read(d intake.Draft, files []intake.File) error {
	r, err := newReading(d, files)
	if err != nil {
		return err
	}
	work := content.Work{Kind: content.Dictionary, UUID: dictionary.ID(r.siglum), Source: r.siglum, Home: "/dictionaries/" + strings.ToLower(r.siglum) + "/"}
	if work.Body, err = d.Body(r.writeBody); err != nil {
		return err
	}
	if r.detail.Articles == 0 {
		return fault.New(fault.Invalid, "no entry could be read%s", r.firstSkip)
	}
	if r.scheme != "" && !r.detail.Language.HasSchemes() {
		r.Warn(r.sources[0].file.Name, "the scheme was ignored, as headwords in the language %s keep their own script", r.detail.Language)
	}
	if err := r.askBeforeReplacing(work); err != nil {
		return err
	}
	for _, source := range r.sources {
		resource, err := d.Resource(source.file, "application/octet-stream")
		if err != nil {
			return err
		}
		work.Resources = append(work.Resources, resource)
	}
	work.Metadata = content.Metadata{
		Title: d.Text(r.sources[0].file.Name, "title", r.chooseTitle()), Language: string(r.detail.Language), License: r.license,
		Summary: extent(r.detail),
	}
	work.Fingerprint = string(work.Body) + work.Source + work.Metadata.Title + work.Metadata.Language
	if work.Detail, err = json.Marshal(r.detail); err != nil {
		return err
	}
	return d.AddStated(work, r.stated(), r.sources[0].file.Name)
}

func extent(detail dictionary.Detail) string {
	return fmt.Sprintf("%d articles under %d headwords.", detail.Articles, detail.Headwords)
}

// stated is what the files say of the dictionary. Their extent gives way to a summary that someone wrote.
func (r *reading) stated() content.Metadata {
	m := content.Metadata{Title: r.Text(r.sources[0].file.Name, "title", r.ownTitle()), License: r.license}
	var last dictionary.Detail
	if r.head == nil || json.Unmarshal(r.head.Detail, &last) != nil || r.head.Metadata.Summary == extent(last) {
		m.Summary = extent(r.detail)
	}
	return m
}

type source struct {
	file intake.File
	syntax
}

func newReading(d intake.Draft, files []intake.File) (r *reading, err error) {
	r = &reading{Draft: d, words: map[string]bool{}}
	var names []string
	for _, file := range slices.SortedStableFunc(slices.Values(files), func(a, b intake.File) int { return strings.Compare(a.Name, b.Name) }) {
		s := syntaxOf(file)
		if s.read == nil {
			d.Warn(file.Name, "it is no part of a dictionary, and was left out")
			continue
		}
		if r.sources = append(r.sources, source{file, s}); s.entries {
			names = append(names, file.Name)
		}
	}
	if err := r.readOptions(names); err != nil {
		return nil, err
	}
	r.head = d.Head(dictionary.ID(r.siglum))
	return r, nil
}

var siglumPattern = regexp.MustCompile(`^[\pL\pN][\pL\pN_-]{0,9}$`)

func (r *reading) readOptions(names []string) error {
	opts := r.Options()
	var known bool
	if r.scheme, known = translit.SchemeOf(opts.Scheme); !known && opts.Scheme != "" {
		return fault.New(fault.Invalid, "the scheme is %q; it must be one of %s", opts.Scheme, fault.List(translit.Schemes(), "or"))
	}
	if r.detail.Language = languageOf(opts.Language); r.detail.Language == "" && opts.Language != "" {
		return fault.New(fault.Invalid, "the language is %q; for a dictionary it is that of the headwords, such as sa, pi or la", opts.Language)
	}
	r.siglum = opts.Siglum
	if opts.Replaces != uuid.Nil {
		replaced := r.Head(opts.Replaces)
		if replaced == nil || replaced.Kind != content.Dictionary || r.siglum != "" && dictionary.ID(r.siglum) != replaced.UUID {
			return fault.New(fault.Invalid, "what it replaces is no dictionary with this siglum")
		}
		r.siglum = cmp.Or(r.siglum, replaced.Source)
	}
	if r.name = r.siglum; r.siglum == "" {
		r.name = sharedName(names)
		if r.siglum = siglumFrom(r.name); r.siglum != r.name {
			r.Warn(names[0], "the dictionary's short name is %q; give a siglum to choose another", r.siglum)
		}
	}
	if !siglumPattern.MatchString(r.siglum) {
		return fault.New(fault.Invalid, "%q cannot be the dictionary's short name: give it a siglum of up to 10 letters, digits, - and _", r.siglum)
	}
	return nil
}

// siglumFrom makes "MyGlossary" of "My Glossary". A name that can be a siglum stays as it is.
func siglumFrom(name string) string {
	const longest = 10
	if siglumPattern.MatchString(name) {
		return name
	}
	letters := slices.DeleteFunc([]rune(norm.NFC.String(name)), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) })
	return cmp.Or(string(letters[:min(len(letters), longest)]), "dictionary")
}

// sharedName is what the files' names share, as "mw" for mw_01.tei and
// mw_02.tei; failing that, their folder.
func sharedName(names []string) string {
	shared, _, _ := strings.Cut(path.Base(names[0]), ".")
	for _, name := range names[1:] {
		for !strings.HasPrefix(path.Base(name), shared) {
			shared = shared[:len(shared)-1]
		}
		shared = strings.TrimRight(shared, "0123456789-_ ")
	}
	if shared == "" {
		return path.Base(path.Dir(names[0]))
	}
	return strings.ToValidUTF8(shared, "")
}

var partNumber = regexp.MustCompile(`[ _-]*\d+$`)

// ownTitle is the files' title if they agree on one, part numbers aside.
func (r *reading) ownTitle() string {
	titles := slices.Clone(r.titles)
	for i := range titles {
		if len(titles) > 1 {
			titles[i] = partNumber.ReplaceAllString(titles[i], "")
		}
	}
	if titles = slices.Compact(titles); len(titles) == 1 {
		return titles[0]
	}
	return ""
}

func (r *reading) chooseTitle() string {
	earlier := cmp.Or(r.head, &content.Published{}).Metadata.Title
	return cmp.Or(r.Options().Title, r.ownTitle(), earlier, strings.Trim(r.name, ". "), r.siglum)
}
