package drafts

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
	"pressmark/internal/format/passage"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

const byHand = " Correct it in the editor, publish that, and then mark the suggestion as done."

var errNotInText = fault.New(fault.Conflict, "These words are not in the book's own text: they were changed since, or its recipe adds them."+byHand)

// enoughLetters of a quote and its surroundings must agree. A word whose own place was corrected already may stand elsewhere too.
const enoughLetters = 24

func letters(text string) int { return utf8.RuneCountInString(strings.Join(strings.Fields(text), "")) }

// narrowed moves the words at both ends that do not change from a quote to its surroundings.
func narrowed(q Quote, replacement string) (Quote, string) {
	old, next := strings.Fields(q.Exact), strings.Fields(replacement)
	for len(old) > 1 && len(next) > 1 && old[0] == next[0] {
		q.Prefix, old, next = q.Prefix+old[0], old[1:], next[1:]
	}
	for len(old) > 1 && len(next) > 1 && old[len(old)-1] == next[len(next)-1] {
		q.Suffix, old, next = old[len(old)-1]+q.Suffix, old[:len(old)-1], next[:len(next)-1]
	}
	q.Exact = strings.Join(old, " ")
	return q, strings.Join(next, " ")
}

// reword looks for the quote in the page that was read. If baking made that page, it looks in all.
func (b *Book) reword(ctx context.Context, n *Suggestion, q Quote, replacement string) error {
	pages := b.inOrder()
	if at := slices.IndexFunc(pages, func(p *Page) bool { return p.Key == n.Page || p.Held.UUID == n.Page }); at >= 0 {
		pages = pages[at : at+1]
	}
	var best *Page
	highest, ties := max(0, min(enoughLetters-letters(q.Exact), letters(q.Prefix+q.Suffix)))-1, 0
	for _, p := range slices.DeleteFunc(pages, func(p *Page) bool { return p.Refusal != nil }) {
		end := memory.Step(ctx)
		_, _, found, err := b.passages(ctx, p, q)
		if end(); err != nil {
			return err
		}
		for _, place := range found {
			if place.Context > highest {
				best, highest, ties = p, place.Context, 0
			} else if place.Context == highest {
				ties++
			}
		}
	}
	if best == nil {
		return errNotInText
	} else if ties > 0 {
		return fault.New(fault.Conflict, "These words stand in several places, and it is unclear which is meant."+byHand)
	}
	old, body, found, err := b.passages(ctx, best, q)
	if err != nil {
		return err
	}
	if !found[slices.IndexFunc(found, func(p passage.Passage) bool { return p.Context == highest })].Reword(replacement) {
		return fault.New(fault.Conflict, "The change reaches across paragraphs, or into a formula."+byHand)
	}
	b.setText(best, xmltree.Inner(body), old)
	n.Page, n.PageTitle = best.Held.UUID, best.Title
	if err := b.CheckEditable(ctx, best); err != nil {
		return err
	}
	return b.followHeading(ctx, best, old, body)
}

func (b *Book) passages(ctx context.Context, p *Page, q Quote) (text string, body *xmltree.Node, _ []passage.Passage, err error) {
	if text, err = b.text(ctx, p); err == nil {
		body, err = parse(ctx, text)
	}
	if err != nil {
		return "", nil, nil, err
	}
	return text, body, passage.Find(body, q.Exact, q.Prefix, q.Suffix), nil
}
