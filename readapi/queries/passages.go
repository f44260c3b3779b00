package queries

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/annotation"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/platform/cache"
	"pressmark/internal/text/quote"
	"pressmark/projections/periodicals"
	"pressmark/readapi/locate"
)

// Passages finds quoted words in the works that the caller of a context may read.
type Passages struct {
	Locator     locate.Locator
	Periodicals periodicals.Reader
}

// address is a work, with the version and the part that an address names, if it does.
type address struct {
	ident.Ident
	part string
}

func (p Passages) parse(ctx context.Context, source string) (a address, err error) {
	parsed, err := url.Parse(source)
	if err == nil {
		a.UUID, err = p.Locator.WorkAt(ctx, source)
	}
	if parsed == nil || err != nil {
		return a, fault.New(fault.Invalid, "%.200q is not the address of a text on this site.", source)
	}
	switch path := strings.Split(parsed.Path, "/"); {
	case len(path) >= 3 && path[1] == "contents":
		work, page, _ := strings.Cut(path[2], ":")
		ref, err := ident.ParseRef(work)
		if err != nil {
			return a, fault.New(fault.Invalid, "%.200q names no version of a work.", source)
		}
		a.Version, a.part = ref.Version, page
	case len(path) == 5 && path[1] == "issues" && path[3] == "texts":
		a.part = path[4]
	}
	return a, nil
}

// WorkAt finds the work that an address or an id names, without checking access.
func (p Passages) WorkAt(ctx context.Context, source string) (uuid.UUID, error) {
	a, err := p.parse(ctx, source)
	return a.UUID, err
}

// Anchor finds a quote on the page at an address.
func (p Passages) Anchor(ctx context.Context, source string, q quote.Quote) (annotation.Anchor, error) {
	a, err := p.parse(ctx, source)
	if err != nil {
		return annotation.Anchor{}, err
	}
	work, err := p.open(ctx, a.Ident)
	if err != nil {
		return annotation.Anchor{}, err
	}
	i := work.find(a.part)
	if i < 0 {
		return annotation.Anchor{}, fault.New(fault.Invalid, "%.200q is neither a page of a book nor a text of an issue.", source)
	}
	part := work.parts[i]
	text, err := part.load(ctx)
	if err != nil {
		return annotation.Anchor{}, err
	}
	span, found := text.Find(q)
	if !found { // a browser shows a few things in other words, such as a picture on another host
		places, _ := quote.Follow([]quote.Lead{{Quote: q}}, 1, func(int) (quote.Text, error) { return text, nil })
		span, found = places[0].Span, places[0].Found
	}
	if !found {
		return annotation.Anchor{}, fault.New(fault.Unprocessable, "That page does not have the words %.80q.", q.Exact)
	}
	return annotation.Anchor{Work: a.UUID, Version: work.version, Part: part.id, PartTitle: part.title, Quote: text.Quote(span), Paragraph: text.ID(span)}, nil
}

// Place follows anchors of one work into the version at an address, or into the latest.
func (p Passages) Place(ctx context.Context, source string, anchors []annotation.Anchor) (r annotation.Reading, err error) {
	a, err := p.parse(ctx, source)
	if err != nil {
		return r, err
	}
	r.Places = slices.Repeat([]annotation.Place{{Status: annotation.Unavailable, Order: [2]int{math.MaxInt}}}, len(anchors))
	work, err := p.open(ctx, a.Ident)
	if err != nil {
		return r, unlessUnreadable(err)
	}
	if r.Title, r.Path, r.Part = work.title, work.path, a.part; work.find(a.part) >= 0 {
		r.Part = work.parts[work.find(a.part)].id
	}
	places, err := p.follow(ctx, work, anchors)
	for i := 0; i < len(places) && err == nil; i++ {
		if at := places[i]; !at.Found {
			err = p.whereItWas(ctx, anchors[i], &r.Places[i])
		} else {
			part := work.parts[at.Text]
			r.Places[i] = annotation.Place{
				Status: annotation.InPlace, Part: part.id, PartTitle: part.title, Path: part.path, Quote: at.Quote, Order: [2]int{at.Text, at.Start},
			}
			if at.Changed {
				r.Places[i].Status = annotation.Changed
			}
		}
	}
	return r, err
}

func unlessUnreadable(err error) error {
	if slices.Contains([]fault.Kind{fault.Forbidden, fault.NotFound, fault.Gone}, fault.KindOf(err)) {
		return nil
	}
	return err
}

// follow is cached by all that it depends on, since a moved passage is looked for in every part.
func (p Passages) follow(ctx context.Context, work quotable, anchors []annotation.Anchor) ([]quote.Place, error) {
	inputs, positions := sha256.New(), map[string]int{}
	for i, part := range work.parts {
		positions[part.id] = i + 1
		fmt.Fprintln(inputs, part.key)
	}
	leads := make([]quote.Lead, len(anchors))
	for i, a := range anchors {
		leads[i] = quote.Lead{Quote: a.Quote, Text: positions[a.Part] - 1, ID: a.Paragraph}
		fmt.Fprintf(inputs, "%d %q %q\n", leads[i].Text, a.Quote, a.Paragraph)
	}
	return cache.Keep(ctx, p.Locator.Cache, cache.Key{Kind: "places", Name: string(inputs.Sum(nil))}, cache.Lasting, func() (_ []quote.Place, size int64, _ error) {
		places, err := quote.Follow(leads, len(work.parts), func(i int) (quote.Text, error) {
			if ctx.Err() != nil {
				return quote.Text{}, ctx.Err()
			}
			return work.parts[i].load(ctx)
		})
		for _, place := range places {
			size += int64(128 + len(place.Exact) + len(place.Prefix) + len(place.Suffix))
		}
		return places, size, err
	})
}

// whereItWas quotes a passage that is gone, unless its version or its page has been withdrawn since.
func (p Passages) whereItWas(ctx context.Context, a annotation.Anchor, place *annotation.Place) error {
	found, err := p.Locator.Version(ctx, ident.Ident{UUID: a.Work, Version: a.Version})
	if err != nil {
		return unlessUnreadable(err)
	}
	path := "/contents/" + found.Version.Ident().String()
	if page, _ := uuid.Parse(a.Part); found.Work.Kind == content.Book {
		_, err := p.Locator.Placed(ctx, found, true, ident.Ref{UUID: page})
		if err == nil {
			path += ":" + a.Part
		} else if !fault.Is(err, fault.NotFound) { // another bake may have made other pages
			return unlessUnreadable(err)
		}
	}
	place.Status, place.Part, place.PartTitle, place.Path, place.Quote = annotation.Gone, a.Part, a.PartTitle, path, a.Quote
	place.Order[0]--
	return nil
}
