package content

import (
	"strings"
	"time"
)

// Edition is what a work's publisher says of it. A page has none: it is cited
// as a part of its book.
//
// Each field's comment gives the statement of an EPUB 3 package that is read
// back as that field, which is what an export must write.
type Edition struct {
	// Publisher is the house, not the account that uploads: <dc:publisher>.
	Publisher string `json:"publisher,omitempty"`
	// Issued is <meta property="dcterms:issued">, else <dc:date>.
	Issued Date `json:"issued,omitempty"`
	// DOI is bare, as "10.1000/182": <dc:identifier>urn:doi:10.1000/182</dc:identifier>.
	DOI string `json:"doi,omitempty"`
	// ISBNs have no hyphens: <dc:identifier>urn:isbn:9780306406157</dc:identifier>.
	ISBNs []string `json:"isbns,omitempty"`
	// Series is <meta property="belongs-to-collection">, refined by the
	// collection-type "series" and by a group-position.
	Series Series `json:"series,omitzero"`
}

// IsZero reports whether nothing is stated.
func (e Edition) IsZero() bool {
	return e.Publisher == "" && e.Issued == "" && e.DOI == "" && len(e.ISBNs) == 0 && e.Series == Series{}
}

// DOIURL is the address that resolves the DOI, or empty.
func (e Edition) DOIURL() string {
	if e.DOI == "" {
		return ""
	}
	return "https://doi.org/" + doiEscapes.Replace(e.DOI)
}

// Identifiers gives the ISBNs and the DOI as URIs.
func (e Edition) Identifiers() (uris []string) {
	for _, isbn := range e.ISBNs {
		uris = append(uris, "urn:isbn:"+isbn)
	}
	if e.DOI != "" {
		uris = append(uris, e.DOIURL())
	}
	return uris
}

var doiEscapes = strings.NewReplacer("%", "%25", "#", "%23", "?", "%3F", `"`, "%22", "<", "%3C", ">", "%3E", "{", "%7B", "}", "%7D", `\`, "%5C")

// Series is the series that a work belongs to.
type Series struct {
	Name     string `json:"name"`
	Position string `json:"position,omitempty"` // such as "3" or "2.1"
}

// String gives "Open Reports ; 3", as catalogues write it.
func (s Series) String() string {
	if s.Position == "" {
		return s.Name
	}
	return s.Name + " ; " + s.Position
}

// Date is "2018", "2018-03" or "2018-03-27": as precise as it was stated.
type Date string

// Year is empty for no date.
func (d Date) Year() string {
	year, _, _ := strings.Cut(string(d), "-")
	return year
}

// InWords gives "2018", "March 2018" or "27 March 2018".
func (d Date) InWords() string {
	for layout, words := range map[string]string{time.DateOnly: "2 January 2006", "2006-01": "January 2006"} {
		if t, err := time.Parse(layout, string(d)); err == nil {
			return t.Format(words)
		}
	}
	return string(d)
}
