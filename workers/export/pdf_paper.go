package export

import (
	"fmt"
	"strings"
	"unicode"

	"pressmark/domain/archive"
)

const (
	pixelsPerMillimetre = 96 / 25.4
	// overhang is how far, in millimetres, a hanging indent or a list's number may reach into the margin.
	overhang = 7
)

// geometry is a paper with its margins, in millimetres, and its size of type, in points.
type geometry struct {
	archive.Paper
	inner, outer, top, bottom, typeSize float64
}

func geometryOf(paper archive.Paper) geometry {
	if paper.Width < 200 {
		return geometry{paper, 18, 14, 20, 18, 9}
	}
	return geometry{paper, 26, 22, 25, 23, 10}
}

// window is the part of a sheet that can be printed on, in pixels.
func (g geometry) window() (width, height int) {
	return int((g.Width - g.inner - g.outer + 2*overhang) * pixelsPerMillimetre), int((g.Height - g.top - g.bottom) * pixelsPerMillimetre)
}

// pageRules set the paper and the running heads: the book's title on the left, and the chapter's on the right.
func (p *printer) pageRules() string {
	var rules strings.Builder
	g := p.paper
	fmt.Fprintf(&rules, `
		:root { --sheet-width: %[1]gmm; --sheet-height: %[2]gmm; --text-height: %[3]gmm; --overhang: %[4]dmm; font-size: %[5]gpt; }
		@page { size: %[1]gmm %[2]gmm; margin: %[6]gmm %[7]gmm %[8]gmm %[9]gmm; }
		@page :left { margin-left: %[7]gmm; margin-right: %[9]gmm; @top-left { content: %[10]s; } }
		@page plate { margin: 0; }
		`, g.Width, g.Height, g.Height-g.top-g.bottom, overhang, g.typeSize, g.top, g.outer-overhang, g.bottom, g.inner-overhang, g.runningHead(p.Work.Metadata.Title))
	for i, head := range p.heads {
		fmt.Fprintf(&rules, "@page head%d:right { @top-right { content: %s; } }\n", i, g.runningHead(head))
	}
	return rules.String()
}

// runningHead is a CSS string that is short enough for one line.
func (g geometry) runningHead(title string) string {
	var head strings.Builder
	room := (g.Width - g.inner - g.outer) / 1.7 // in letters
	for _, letter := range strings.Join(strings.Fields(title), " ") {
		if room--; unicode.In(letter, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) {
			room--
		}
		if room < 0 {
			head.WriteString("…")
			break
		}
		fmt.Fprintf(&head, `\%06x`, letter)
	}
	return `"` + head.String() + `"`
}
