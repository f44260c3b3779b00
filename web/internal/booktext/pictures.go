package booktext

import (
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"pressmark/internal/format/xmltree"
)

// Picture is what the site knows of an image. The zero value is one that it cannot measure.
type Picture struct {
	Size image.Point
	// Scaled, if set, gives the address of a copy of some width.
	Scaled func(width int) string
}

const measuredAtOnce = 8

// scaledWidths suit a phone, a phone with fine pixels, and a desk.
var scaledWidths = []int{400, 800, 1200, 1600}

// fitPictures gives each picture its size, so that the text does not jump as they load, and smaller copies to choose from.
func (opts Options) fitPictures(body *xmltree.Node, inColumn bool) error {
	bySource := map[string][]*xmltree.Node{}
	for n := range body.Descendants() {
		if n.Is(xmltree.XHTML, "img") {
			n.SetAttr("loading", "lazy")
			bySource[n.Attr("src")] = append(bySource[n.Attr("src")], n)
		}
	}
	if opts.Picture == nil {
		return nil
	}
	var measuring errgroup.Group
	measuring.SetLimit(measuredAtOnce)
	for source, nodes := range bySource {
		measuring.Go(func() error {
			picture, err := opts.Picture(source)
			for _, n := range nodes {
				// One with sources of its own may show any of them.
				if picture.Size.X > 0 && n.Attr("srcset") == "" && n.Parent.Local != "picture" {
					picture.fit(n, inColumn)
				}
			}
			return err
		})
	}
	return measuring.Wait()
}

func (p Picture) fit(n *xmltree.Node, inColumn bool) {
	// This is its natural size before it loads, whichever copy does. A book's styles then apply as to the file itself.
	n.SetAttr("style", fmt.Sprintf("contain:size;contain-intrinsic-size:%[1]dpx %[2]dpx;aspect-ratio:%[1]d/%[2]d;%s", p.Size.X, p.Size.Y, n.Attr("style")))
	if width, _ := strconv.Atoi(n.Attr("width")); n.Attr("height") == "" && width > 0 {
		n.SetAttr("height", strconv.Itoa(max(1, width*p.Size.Y/p.Size.X)))
	} else if n.Attr("height")+n.Attr("width") == "" {
		n.SetAttr("width", strconv.Itoa(p.Size.X))
		n.SetAttr("height", strconv.Itoa(p.Size.Y))
		n.SetAttr("data-natural", "")
	}
	widths := slices.DeleteFunc(slices.Clone(scaledWidths), func(width int) bool { return 5*width > 4*p.Size.X })
	if p.Scaled == nil || len(widths) == 0 || !inColumn {
		return
	}
	var copies []string
	for _, width := range widths {
		copies = append(copies, fmt.Sprintf("%s %dw", p.Scaled(width), width))
	}
	n.SetAttr("srcset", strings.Join(append(copies, fmt.Sprintf("%s %dw", n.Attr("src"), p.Size.X)), ", "))
	n.SetAttr("sizes", fmt.Sprintf("min(100vw, 50rem, %dpx)", p.Size.X))
}
