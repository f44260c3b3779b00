package intake

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"pressmark/domain/library"
	"pressmark/internal/format/epub"
)

// describeOriginal notes what the library says of the uploaded file.
func (o *ordinary) describeOriginal() {
	values := func(property string) []string { return o.fields(o.pkg.Path, property, o.propertyValues(property)) }
	detail := library.Detail{
		Format: o.libraryFormat(), ISBN: library.ISBNs(o.pkg.Metadata.Values("dc:identifier", "dcterms:identifier")),
		Dates: o.dates(), Narrators: values("media:narrator"), Accessibility: library.ReadAccessibility(values),
	}
	var err error
	o.book.Detail, err = json.Marshal(detail)
	o.fail(err)
	o.accessibility = detail.Accessibility
}

// propertyValues also finds a property that refines the claim of conformance. A value
// that is too long is cut, as it is no reason to refuse a book.
func (o *ordinary) propertyValues(property string) []string {
	values := o.pkg.Metadata.Values(property)
	for _, claim := range o.pkg.Metadata.All("dcterms:conformsTo") {
		values = append(values, claim.Refinements(property)...)
	}
	for i, value := range values {
		values[i] = shorten(oneLine(value), o.limits.Text)
	}
	return values
}

func (o *ordinary) libraryFormat() library.Format {
	switch {
	case strings.HasPrefix(o.pkg.Version, "1"), strings.HasPrefix(o.pkg.Version, "2"):
		return library.EPUB2
	case slices.ContainsFunc(o.pkg.Items, func(item *epub.Item) bool { return item.MediaType == "application/smil+xml" }):
		return library.EPUBAudio
	}
	return library.EPUB3
}

func (o *ordinary) dates() (dates []library.Date) {
	qualifiers := map[string]string{
		"dc:date": library.Issued, "dc:date publication": library.Issued, "dc:date original-publication": library.Created, "dc:date creation": library.Created,
		"dcterms:issued": library.Issued, "dcterms:created": library.Created, "dcterms:dateCopyrighted": library.Copyrighted,
	}
	for _, s := range o.pkg.Metadata {
		qualifier := qualifiers[strings.TrimSpace(s.Name+" "+strings.ToLower(cmp.Or(s.Refinements("event")...)))]
		if qualifier != "" && s.Value != "" {
			dates = append(dates, library.Date{Qualifier: qualifier, Date: shorten(oneLine(s.Value), maxGuessedTitle)})
		}
	}
	return dates
}
