package content

import "github.com/google/uuid"

// Rendition is what an EPUB tells reading systems about its pages. The site has no
// use for it, and the EPUB export passes it on.
type Rendition struct {
	// Properties are names and values for the whole book, such as "rendition:spread" and "both".
	Properties [][2]string                 `json:"properties,omitempty"`
	Pages      map[uuid.UUID]PageRendition `json:"pages,omitempty"`
	// PageList has the page numbers of the printed book.
	PageList  []Mark `json:"page_list,omitempty"`
	Landmarks []Mark `json:"landmarks,omitempty"`
}

// IsZero reports whether it says nothing.
func (r Rendition) IsZero() bool {
	return len(r.Properties)+len(r.Pages)+len(r.PageList)+len(r.Landmarks) == 0
}

// PageRendition is the part of a Rendition that is about one page.
type PageRendition struct {
	NonLinear bool `json:"non_linear,omitempty"`
	// Properties are such as "page-spread-left".
	Properties []string `json:"properties,omitempty"`
	// Overlay is the SHA-1 of the book's resource that ties the page's text to its narration.
	Overlay string `json:"overlay,omitempty"`
	// Duration is the overlay's, in seconds, if the package states it.
	Duration float64 `json:"duration,omitempty"`
}

// Mark is a named place in a page.
type Mark struct {
	Label    string    `json:"label"`
	Type     string    `json:"type,omitempty"` // of a landmark, such as "bodymatter"
	Page     uuid.UUID `json:"page"`
	Fragment string    `json:"fragment,omitempty"`
}
