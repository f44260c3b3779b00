package manuscript

import (
	"cmp"
	"errors"
	"net/url"
	"path"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/converter"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/filename"
)

// asset is a file that the EPUB carries.
type asset struct {
	*File
	name, mediaType string
}

func (a *asset) href() string { return "files/" + url.PathEscape(a.name) }

var pictureTypes = map[string]string{
	".svg": "image/svg+xml", ".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".gif": "image/gif",
	".webp": "image/webp", ".avif": "image/avif", ".bmp": "image/bmp",
}

var (
	// pictureEndings are tried on a name that has none, as LaTeX does.
	pictureEndings = []string{"", ".svg", ".png", ".jpg", ".jpeg", ".gif", ".pdf", ".eps"}
	// otherTypes stands in for the system's table, so that every machine makes the same book.
	otherTypes = map[string]string{
		".css": "text/css", ".csv": "text/csv", ".txt": "text/plain", ".vtt": "text/vtt", ".json": "application/json", ".pdf": "application/pdf",
		".zip": "application/zip", ".mp3": "audio/mpeg", ".m4a": "audio/mp4", ".ogg": "audio/ogg", ".oga": "audio/ogg", ".opus": "audio/ogg",
		".wav": "audio/wav", ".flac": "audio/flac", ".mp4": "video/mp4", ".mov": "video/quicktime", ".ogv": "video/ogg", ".webm": "video/webm",
	}
)

func (c *conversion) attach(file *File) *asset {
	if c.assetOf[file.Path] == nil {
		ending := filename.Ext(file.Path)
		mediaType := cmp.Or(pictureTypes[ending], otherTypes[ending], "application/octet-stream")
		a := &asset{File: file, name: c.freeName(slug(filename.Stem(file.Path)), strings.TrimSuffix("."+slug(ending), ".page")), mediaType: mediaType}
		c.assetOf[file.Path], c.assets = a, append(c.assets, a)
	}
	return c.assetOf[file.Path]
}

// resolveFiles attaches the pictures and other files that a page shows.
func (c *conversion) resolveFiles(p *page) {
	for _, n := range all(p.body, named("img", "embed")) {
		if src := n.Attr("src"); !markup.IsExternal(src) && !c.stopped() {
			c.resolvePicture(p, n, epub.Unescape(src))
		}
	}
	markup.Relink(p.body, func(ref markup.Reference) string {
		if ref.Use == markup.Link || markup.IsExternal(ref.URL) || strings.HasPrefix(ref.URL, "#") || ref.Element.Local == "img" && ref.Attribute == "src" {
			return ref.URL
		}
		if file := c.find(epub.Unescape(ref.URL), c.folders(p)); file != nil {
			return c.attach(file).href()
		}
		c.warn(c.place(p, ref.URL), "%q is not in the upload, and was left out", ref.URL)
		return ""
	})
}

func (c *conversion) resolvePicture(p *page, image *node, name string) {
	bare, _, _ := strings.Cut(strings.TrimSuffix(name, ".*"), "?")
	file := c.find(bare, c.folders(p), pictureEndings...)
	if file == nil {
		file = c.find(strings.TrimSuffix(bare, path.Ext(bare)), c.folders(p), pictureEndings[1:]...)
	}
	if file == nil {
		c.warn(c.place(p, name), "the picture %q is not in the upload", name)
		image.Local, image.Head, image.Attrs = "span", "["+cmp.Or(image.Attr("alt"), path.Base(name))+"]", element("span", "", "id", image.Attr("id")).Attrs
		dropEmptyID(image)
		return
	}
	shown, err := c.picture(file)
	if shown == nil {
		c.warn(c.place(p, name), "the picture %q is offered as a download, since %v", name, err)
		image.Local, image.Head = "a", cmp.Or(image.Attr("alt"), path.Base(name))
		image.Attrs = element("a", "", "href", c.attach(file).href(), "id", image.Attr("id")).Attrs
		dropEmptyID(image)
		return
	}
	image.Local = "img"
	image.SetAttr("src", shown.href())
	// A fixed height would distort a picture that a narrow screen makes smaller.
	if width, _, both := strings.Cut(image.Attr("style"), ";height:"); both {
		image.SetAttr("style", width)
	}
}

func dropEmptyID(n *node) {
	if n.Attr("id") == "" {
		n.RemoveAttr("id")
	}
}

// picture gives a file in a form that browsers show: itself, a drawing of it, or
// one of the same name. If there is none, the error says why.
func (c *conversion) picture(file *File) (shown *asset, err error) {
	if pictureTypes[filename.Ext(file.Path)] != "" {
		return c.attach(file), nil
	}
	err = errors.New("browsers cannot show its format; save it as PNG, JPEG or SVG")
	if filename.Ext(file.Path) == ".pdf" {
		if shown, err = c.draw(file); err == nil {
			return shown, nil
		}
	}
	if other := c.find(filename.Stem(file.Path), []string{folderOf(file.Path)}, ".svg", ".png", ".jpg", ".pdf"); other != nil && other != file {
		return c.picture(other)
	}
	return nil, err
}

func (c *conversion) draw(pdf *File) (*asset, error) {
	name := pdf.Path + "/" + filename.Stem(pdf.Path) + ".svg" // which no file of the upload can have
	if drawn := c.assetOf[name]; drawn != nil {
		return drawn, nil
	}
	content, err := pdf.Open()
	if err != nil {
		c.fail(err)
		return nil, err
	}
	defer content.Close()
	data, err := c.Converter.DrawFigure(c.ctx, content)
	if _, unreadable := errors.AsType[converter.Failure](err); unreadable {
		return nil, errors.New("it is damaged, or too large to draw")
	} else if err != nil {
		if !fault.Is(err, fault.NotImplemented) && !errors.Is(err, memory.ErrNeverFits) {
			c.fail(err)
		}
		return nil, errors.New("it was not drawn: " + err.Error())
	}
	return c.attach(fileOf(name, data)), nil
}
