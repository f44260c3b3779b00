package annotations

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"pressmark/domain/annotation"
	"pressmark/internal/fault"
	"pressmark/internal/text/quote"
)

const (
	modelContext = "http://www.w3.org/ns/anno.jsonld"
	mediaType    = `application/ld+json; profile="` + modelContext + `"`
)

// jsonLDContext adds the one term that the model lacks.
var jsonLDContext = []any{modelContext, map[string]string{"status": "http://schema.org/creativeWorkStatus"}}

// shades are for other programs that show an annotation. The site has its own, for light and dark.
var shades = map[annotation.Colour]string{"yellow": "#fbe48a", "green": "#bfe8b8", "blue": "#bfdcfa", "pink": "#f9c9dd"}

// document is an annotation in the W3C Web Annotation Data Model.
type document struct {
	Context    any               `json:"@context,omitempty"`
	ID         string            `json:"id"`
	Type       string            `json:"type"`
	Motivation string            `json:"motivation"`
	Created    string            `json:"created"`
	Modified   string            `json:"modified"`
	Status     annotation.Status `json:"status"`
	Stylesheet resource          `json:"stylesheet"`
	Body       *resource         `json:"body,omitempty"`
	Target     target            `json:"target"`
}

type resource struct {
	Type    string `json:"type"`
	Value   string `json:"value"`
	Format  string `json:"format,omitempty"`
	Purpose string `json:"purpose,omitempty"`
}

type target struct {
	Type       string            `json:"type"`
	Source     string            `json:"source"`
	StyleClass annotation.Colour `json:"styleClass"`
	Selector   *selector         `json:"selector,omitempty"`
}

type selector struct {
	Type   string `json:"type"`
	Exact  string `json:"exact"`
	Prefix string `json:"prefix"`
	Suffix string `json:"suffix"`
}

const quoteSelector = "TextQuoteSelector"

func (s *Service) documentOf(r *http.Request, p Placed) document {
	d := document{
		ID: s.Site.URL(r, "/annotations/"+p.ID.String()), Type: "Annotation", Motivation: "highlighting", Status: p.Place.Status,
		Created: p.Created.UTC().Format(time.RFC3339Nano), Modified: p.Tag(),
		Stylesheet: resource{Type: "CssStylesheet", Value: "." + string(p.Colour) + " { background-color: " + shades[p.Colour] + " }"},
		Target:     target{Type: "SpecificResource", Source: s.Site.ReaderURL(r, cmp.Or(p.Place.Path, "/contents/"+p.Work.String())), StyleClass: p.Colour},
	}
	if q := p.Place.Quote; !q.Empty() {
		d.Target.Selector = &selector{quoteSelector, q.Exact, q.Prefix, q.Suffix}
	}
	if p.Note != "" {
		d.Motivation, d.Body = "commenting", &resource{Type: "TextualBody", Value: p.Note, Format: "text/plain", Purpose: "commenting"}
	}
	return d
}

// several is a property that JSON-LD lets have one value or a list.
type several[T any] []T

func (s *several[T]) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if !bytes.HasPrefix(data, []byte("[")) {
		data = append(append([]byte("["), data...), ']')
	}
	return json.Unmarshal(data, (*[]T)(s))
}

// submitted is what is read of a document that a client sends.
type submitted struct {
	BodyValue string            `json:"bodyValue"`
	Body      several[resource] `json:"body"`
	Target    several[struct {
		Source     string            `json:"source"`
		StyleClass string            `json:"styleClass"`
		Selector   several[selector] `json:"selector"`
	}] `json:"target"`
}

// read refuses what it would otherwise have to drop.
func (d submitted) read() (t Target, colour annotation.Colour, note string, err error) {
	if len(d.Target) != 1 {
		return t, "", "", fault.New(fault.Invalid, "An annotation needs one 'target', with a 'source' and a 'selector'.")
	}
	notes := []string{d.BodyValue}
	for _, body := range d.Body {
		if body.Value == "" && body.Type != "TextualBody" {
			return t, "", "", fault.New(fault.Invalid, "A 'body' must be a TextualBody, with its text in 'value'.")
		}
		notes = append(notes, body.Value)
	}
	t.Source = d.Target[0].Source
	for _, s := range d.Target[0].Selector {
		if s.Type == quoteSelector {
			t.Quote = quote.Quote{Exact: s.Exact, Prefix: s.Prefix, Suffix: s.Suffix}
		}
	}
	return t, annotation.Colour(strings.ToLower(d.Target[0].StyleClass)), strings.Join(notes, "\n\n"), nil
}
