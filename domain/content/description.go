package content

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"strings"
)

// Field is a part of a work's description that a form can give, by its name there.
type Field string

// The fields.
const (
	TitleField     Field = "title"
	AuthorField    Field = "author"
	SummaryField   Field = "summary"
	LanguageField  Field = "language"
	LicenseField   Field = "license"
	PublisherField Field = "publisher"
	IssuedField    Field = "issued"
	DOIField       Field = "doi"
	ISBNField      Field = "isbn"
	SeriesField    Field = "series"
	RecipeField    Field = "recipe"
)

// Fields lists every field.
func Fields() []Field {
	return []Field{
		TitleField, AuthorField, SummaryField, LanguageField, LicenseField,
		PublisherField, IssuedField, DOIField, ISBNField, SeriesField, RecipeField,
	}
}

// Text is a field's value as a form gives it, with an author on each line.
// Only the summary is markup.
func (m Metadata) Text(f Field) string {
	switch f {
	case TitleField:
		return m.Title
	case AuthorField:
		var lines []string
		for _, author := range m.Credits[Author] {
			lines = append(lines, strings.TrimSpace(author.Label()+" "+author.ORCIDURL()))
		}
		return strings.Join(lines, "\n")
	case SummaryField:
		return m.Summary
	case LanguageField:
		return m.Language
	case LicenseField:
		return cmp.Or(m.License.URL, m.License.Name)
	case PublisherField:
		return m.Edition.Publisher
	case IssuedField:
		return string(m.Edition.Issued)
	case DOIField:
		return m.Edition.DOI
	case ISBNField:
		return strings.Join(m.Edition.ISBNs, ", ")
	case SeriesField:
		return m.Edition.Series.String()
	case RecipeField:
		return m.PrintStyle
	}
	return ""
}

// Copy sets a field to the value that it has in another description.
func (m *Metadata) Copy(f Field, from Metadata) {
	switch f {
	case TitleField:
		m.Title = from.Title
	case AuthorField:
		credits := map[Role][]Person{}
		maps.Copy(credits, m.Credits)
		if credits[Author] = from.Credits[Author]; len(credits[Author]) == 0 {
			delete(credits, Author)
		}
		m.Credits = credits
	case SummaryField:
		m.Summary = from.Summary
	case LanguageField:
		m.Language = from.Language
	case LicenseField:
		m.License = from.License
	case PublisherField:
		m.Edition.Publisher = from.Edition.Publisher
	case IssuedField:
		m.Edition.Issued = from.Edition.Issued
	case DOIField:
		m.Edition.DOI = from.Edition.DOI
	case ISBNField:
		m.Edition.ISBNs = from.Edition.ISBNs
	case SeriesField:
		m.Edition.Series = from.Edition.Series
	case RecipeField:
		m.PrintStyle = from.PrintStyle
	}
}

// Overruled remembers the values that a form or a correction replaced, so that a
// later file which still states one does not bring it back. It holds only their
// hashes, since a manifest cannot be erased.
type Overruled map[Field][]string

func valueHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:8])
}

// Has reports whether m has a value that was overruled.
func (o Overruled) Has(f Field, m Metadata) bool { return slices.Contains(o[f], valueHash(m.Text(f))) }

// With returns a copy in which the value in old gives way to the one in next.
func (o Overruled) With(f Field, old, next Metadata) Overruled {
	hashes := slices.Clone(o[f])
	if old.Text(f) != "" && !o.Has(f, old) {
		hashes = append(hashes, valueHash(old.Text(f)))
	}
	return o.set(f, slices.DeleteFunc(hashes, func(hash string) bool { return hash == valueHash(next.Text(f)) }))
}

func (o Overruled) set(f Field, hashes []string) Overruled {
	next := Overruled{}
	maps.Copy(next, o)
	if next[f] = hashes; len(hashes) == 0 {
		delete(next, f)
	}
	if len(next) == 0 {
		return nil
	}
	return next
}

// Correct gives a field the value that a person asked for.
func (w *Work) Correct(f Field, given Metadata) {
	old := w.Metadata
	if f == LicenseField && w.DefaultLicense { // no file stated it, so one that comes to is to be heard
		old, w.DefaultLicense = Metadata{}, false
	}
	w.Overruled = w.Overruled.With(f, old, given)
	w.Metadata.Copy(f, given)
}

// Inherit settles a field of an upload from what its file states and from the last
// version, which is the zero value for a new work. The file wins, unless it is
// silent or repeats an overruled value. If both are silent, w keeps its default.
func (w *Work) Inherit(f Field, stated Metadata, last Work) {
	own := stated.Text(f)
	if own != "" && own != last.Metadata.Text(f) && !last.Overruled.Has(f, stated) {
		w.Metadata.Copy(f, stated)
		return
	}
	w.Overruled = w.Overruled.set(f, last.Overruled[f])
	switch {
	case own != "" && own == last.Metadata.Text(f):
		w.Metadata.Copy(f, stated)
	case last.Kind != "":
		w.Metadata.Copy(f, last.Metadata)
	}
}

// WithoutORCIDs copies credits with only the people's accounts and names.
func WithoutORCIDs(credits map[Role][]Person) map[Role][]Person {
	bare := maps.Clone(credits)
	for role, people := range bare {
		bare[role] = slices.Clone(people)
		for i := range people {
			bare[role][i].ORCID = ""
		}
	}
	return bare
}
