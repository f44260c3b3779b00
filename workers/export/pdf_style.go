package export

import (
	"cmp"
	"strconv"

	"pressmark/internal/format/css"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
)

// scopedSheets keeps the style of each page to that page in a joined document.
// A sheet applies inside the elements that have its class.
type scopedSheets struct {
	*exporter
	texts   []string
	classes map[string]string // by SHA-1 or text: the sheet's class, after those of its imports
}

// take removes a page's style sheets, and returns the classes that apply them.
func (s *scopedSheets) take(p page) (classes string) {
	if !p.styled() {
		classes = s.add(pageStyle, func() string { return pageStyle })
	}
	for n := range p.head.Children() {
		switch {
		case n.Local == "style":
			classes += s.add(n.Head, n.Text)
		case n.Local == "link" && n.Attr("rel") == "stylesheet":
			classes += s.addFile(n.Attr("href"))
		default:
			continue
		}
		n.Remove()
	}
	return classes
}

func (s *scopedSheets) addFile(address string) string {
	f := s.fileAt(address)
	if f == nil || f.MediaType != epub.CSS {
		return ""
	}
	return s.add(f.SHA1, func() string {
		data, err := blob.Bytes(s.ctx, s.blobs, f.Blob)
		s.err = cmp.Or(s.err, err)
		return string(data)
	})
}

func (s *scopedSheets) add(key string, read func() string) string {
	if classes, added := s.classes[key]; added {
		return classes
	}
	s.classes[key] = ""
	imported := ""
	sheet := markup.RelinkSheet(read(), func(ref markup.Reference) string {
		if ref.Use == markup.Sheet {
			imported += s.addFile(ref.URL)
			return ""
		}
		return s.resolveFromFile(ref)
	})
	class := "export-sheet-" + strconv.Itoa(len(s.texts))
	s.texts = append(s.texts, css.Scope(sheet, "."+class))
	s.classes[key] = imported + " " + class
	return s.classes[key]
}
