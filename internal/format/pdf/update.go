package pdf

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf16"
)

// Bookmark is a line of the outline.
type Bookmark struct {
	Title    string
	Place    string // an id that the document links to
	Children []Bookmark
}

// update collects the objects that are appended to a file.
type update struct {
	*File
	objects []string // dictionaries, numbered after the file's own
}

// reserve numbers count new objects, and returns the first.
func (u *update) reserve(count int) int {
	u.objects = append(u.objects, make([]string, count)...)
	return len(u.offsets) + len(u.objects) - count
}

func (u *update) set(number int, dictionary string) { u.objects[number-len(u.offsets)] = dictionary }

var replacedInTrailer = regexp.MustCompile(`/Size \d+|/Info \d+ \d+ R`)

// Write copies the file, and appends its outline and the entries of its information dictionary.
func (f *File) Write(w io.Writer, outline []Bookmark, info [][2]string) error {
	u := &update{File: f}
	infoNumber, root, entries := u.reserve(1), u.reserve(1), ""
	for _, entry := range info {
		if entry[1] != "" {
			entries += "/" + entry[0] + " " + text(entry[1]) + "\n"
		}
	}
	u.set(infoNumber, entries)
	u.set(root, "/Type /Outlines"+u.addBookmarks(root, outline, 1))

	var objects, table bytes.Buffer
	write := func(number int, dictionary string) {
		fmt.Fprintf(&table, "%010d 00000 n \n", f.size+int64(objects.Len())+1)
		fmt.Fprintf(&objects, "\n%d 0 obj\n<<%s>>\nendobj\n", number, dictionary)
	}
	fmt.Fprintf(&table, "xref\n0 1\n0000000000 65535 f \n%d 1\n", f.root)
	write(f.root, fmt.Sprintf("%s\n/Outlines %d 0 R", f.catalog, root))
	fmt.Fprintf(&table, "%d %d\n", len(f.offsets), len(u.objects))
	for i, dictionary := range u.objects {
		write(len(f.offsets)+i, dictionary)
	}
	fmt.Fprintf(&table, "trailer\n<</Size %d%s\n/Info %d 0 R\n/Prev %d>>\nstartxref\n%d\n%%%%EOF\n",
		u.reserve(0), replacedInTrailer.ReplaceAllString(f.trailer, ""), infoNumber, f.xref, f.size+int64(objects.Len()))
	_, err := io.Copy(w, io.MultiReader(io.NewSectionReader(f.data, 0, f.size), &objects, &table))
	return err
}

// addBookmarks returns the entries by which the parent names them. Their count is negative if they are folded.
func (u *update) addBookmarks(parent int, marks []Bookmark, sign int) string {
	if len(marks) == 0 {
		return ""
	}
	first := u.reserve(len(marks))
	for i, mark := range marks {
		item := fmt.Sprintf("/Title %s /Parent %d 0 R", text(mark.Title), parent)
		if at := u.places[mark.Place]; at.page > 0 {
			item += fmt.Sprintf(" /Dest [%d 0 R%s]", u.pages[at.page-1], at.view)
		}
		if i > 0 {
			item += fmt.Sprintf(" /Prev %d 0 R", first+i-1)
		}
		if i < len(marks)-1 {
			item += fmt.Sprintf(" /Next %d 0 R", first+i+1)
		}
		u.set(first+i, item+u.addBookmarks(first+i, mark.Children, -1))
	}
	return fmt.Sprintf(" /First %d 0 R /Last %d 0 R /Count %d", first, first+len(marks)-1, sign*len(marks))
}

// text is a string in UTF-16, written in hexadecimal so that nothing in it needs escaping.
func text(value string) string {
	var hex strings.Builder
	for _, unit := range utf16.Encode([]rune(value)) {
		fmt.Fprintf(&hex, "%04X", unit)
	}
	return "<FEFF" + hex.String() + ">"
}
