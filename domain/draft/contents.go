package draft

import (
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
)

// Place is a position in the contents, counted from 1 at each level: "2.3" is
// the third entry of the second. As a destination, the empty place is the end of the book.
type Place string

// Child is the place of the entry at an index inside this one.
func (p Place) Child(index int) Place {
	return Place(strings.TrimPrefix(string(p)+"."+strconv.Itoa(index+1), "."))
}

// maxDepth is more than any book needs, and keeps the contents readable.
const maxDepth = 12

// clone copies a tree, as the Base may share it.
func clone(nodes []content.Node) []content.Node {
	return content.MapPages(nodes, func(n content.Node) content.Node { return n })
}

// find gives the list that a place is in, and its index there. A destination may be one past its end.
func (d *Draft) find(p Place, destination bool) (list *[]content.Node, index int, err error) {
	if list = &d.Contents; p == "" && destination {
		return list, len(*list), nil
	}
	steps := strings.Split(string(p), ".")
	for i, step := range steps {
		number, err := strconv.Atoi(step)
		last := i == len(steps)-1
		switch index = number - 1; {
		case err != nil || index < 0 || index > len(*list) || index == len(*list) && (!last || !destination):
			return nil, 0, fault.New(fault.Invalid, "The contents have no place %.40q.", p)
		case last:
		case (*list)[index].Kind != content.Chapter:
			return nil, 0, fault.New(fault.Invalid, "“%s” is a page, and only a chapter holds others.", markup.Text((*list)[index].Title))
		default:
			list = &(*list)[index].Contents
		}
	}
	return list, index, nil
}

// At is the entry at a place.
func (d *Draft) At(p Place) (content.Node, error) {
	list, index, err := d.find(p, false)
	if err != nil {
		return content.Node{}, err
	}
	return (*list)[index], nil
}

// Insert puts entries before the one at a place.
func (d *Draft) Insert(to Place, entries ...content.Node) error {
	held := keysOf(d.Contents)
	for page := range content.Leaves(entries) {
		if held[page.UUID] {
			return fault.New(fault.Conflict, "The page “%s” is in this book already.", markup.Text(page.Title))
		}
	}
	d.Contents = clone(d.Contents)
	return d.insert(to, entries...)
}

func (d *Draft) insert(to Place, entries ...content.Node) error {
	list, index, err := d.find(to, true)
	if err != nil {
		return err
	}
	if strings.Count(string(to), ".")+depth(entries) > max(maxDepth, depth(d.Base)) {
		return fault.New(fault.Invalid, "Chapters can be nested %d deep, and no further.", maxDepth)
	}
	*list = slices.Insert(*list, index, entries...)
	return nil
}

func depth(nodes []content.Node) (deepest int) {
	for _, n := range nodes {
		deepest = max(deepest, 1+depth(n.Contents))
	}
	return deepest
}

// Rename takes plain text.
func (d *Draft) Rename(at Place, title string) error {
	d.Contents = clone(d.Contents)
	list, index, err := d.find(at, false)
	if err == nil && markup.Text((*list)[index].Title) != title {
		(*list)[index].Title = markup.Escape(title)
	}
	return err
}

// Move puts an entry before the one that is at a place now.
func (d *Draft) Move(from, to Place) error {
	d.Contents = clone(d.Contents)
	list, index, err := d.find(from, false)
	if err != nil {
		return err
	}
	// The entry leaves a gap, so that the destination stays where it was. A gap holds nothing, so neither can it enter itself.
	entry := (*list)[index]
	if (*list)[index] = (content.Node{Title: entry.Title}); strings.HasPrefix(string(to), string(from)+".") {
		return fault.New(fault.Invalid, "“%s” cannot be moved into itself.", markup.Text(entry.Title))
	}
	err = d.insert(to, entry)
	d.Contents = without(d.Contents, func(n content.Node) bool { return n.Kind == "" })
	return err
}

func without(nodes []content.Node, gone func(content.Node) bool) (kept []content.Node) {
	for _, n := range nodes {
		if !gone(n) {
			n.Contents = without(n.Contents, gone)
			kept = append(kept, n)
		}
	}
	return kept
}

// Remove keeps the entry, with its edits, to be put back.
func (d *Draft) Remove(at Place) error {
	d.Contents = clone(d.Contents)
	list, index, err := d.find(at, false)
	if err == nil {
		d.Removed, d.Publication = append(d.Removed, (*list)[index]), 0
		*list = slices.Delete(*list, index, index+1)
	}
	return err
}

// Restore puts a removed entry back, without the pages that were added again meanwhile.
func (d *Draft) Restore(at, to Place) error {
	removed := Draft{Contents: d.Removed}
	list, index, err := removed.find(at, false)
	if err != nil {
		return err
	}
	held := keysOf(d.Contents)
	err = d.Insert(to, without((*list)[index:index+1], func(n content.Node) bool { return n.Kind == content.Page && held[n.UUID] })...)
	*list = slices.Delete(*list, index, index+1)
	d.Removed = removed.Contents
	return err
}

// Unpin lets a page follow its corrections.
func (d *Draft) Unpin(key uuid.UUID) {
	d.Contents = content.MapPages(d.Contents, func(n content.Node) content.Node {
		if n.UUID == key {
			n.Version = ident.Version{}
		}
		return n
	})
}

// Reset takes the contents of the latest version, if there is one. The pages that only the draft had count as removed.
func (d *Draft) Reset(latest []content.Node) {
	if d.Start == nil {
		d.Base = latest
	}
	kept := keysOf(d.Base)
	removed := slices.Collect(content.Leaves(slices.Concat(d.Removed, d.Contents)))
	d.Contents, d.Removed, d.Publication = d.Base, without(removed, func(n content.Node) bool { return kept[n.UUID] }), 0
}
