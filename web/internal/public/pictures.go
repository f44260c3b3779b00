package public

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/format/imaging"
	"pressmark/readapi/queries"
	"pressmark/web/internal/booktext"
)

// minScaled is the size of a file below which a smaller copy saves too little.
const minScaled = 48 << 10

func resource(sha1 string) string {
	if sha1 == "" {
		return ""
	}
	return "/resources/" + sha1
}

// scaled uses version 2 of the Image API, which also takes an image smaller than the size.
func scaled(sha1, size string) string {
	return "/iiif/image/2/" + sha1 + "/full/" + size + "/0/default.jpg"
}

func thumbnail(sha1 string) string {
	if sha1 == "" {
		return ""
	}
	return scaled(sha1, "!300,400")
}

// orOriginal has the image service send the file itself while it has no copy.
const orOriginal = "?fallback=original"

// scalable leaves out what may be animated, and what is drawn at any size.
func scalable(mediaType string) bool { return mediaType == "image/jpeg" || mediaType == "image/png" }

func cover(sha1, mediaType string) string {
	if sha1 == "" || !scalable(mediaType) {
		return resource(sha1)
	}
	return scaled(sha1, "!320,480") + orOriginal
}

func coverOf(work content.Published) string {
	sha1 := queries.CoverOf(work)
	if i := slices.IndexFunc(work.Resources, func(r content.Resource) bool { return r.SHA1 == sha1 }); i >= 0 {
		return cover(sha1, work.Resources[i].MediaType)
	}
	return resource(sha1)
}

// fileAt finds the resource at an address, if the caller could fetch it.
func (s *Site) fileAt(ctx context.Context, address string) (_ content.Sighting, found bool, err error) {
	rest, isResource := strings.CutPrefix(address, "/resources/")
	if !isResource {
		return content.Sighting{}, false, nil
	}
	hash, _, _ := strings.Cut(rest, "/")
	file, err := s.Works.File(ctx, hash)
	return file, err == nil && file.Verdict.Visible(), err
}

func (s *Site) picture(ctx context.Context, address string) (p booktext.Picture, err error) {
	file, found, err := s.fileAt(ctx, address)
	if !found {
		return p, err
	}
	source, err := s.Works.Blobs.Open(ctx, file.Resource.Blob)
	if err != nil {
		return p, err
	}
	defer source.Close()
	p.Size, _ = imaging.Measure(source) // what it cannot read is left to the browser
	if !file.Pending && scalable(file.Resource.MediaType) && file.Resource.Size >= minScaled {
		p.Scaled = func(width int) string { return scaled(file.Resource.SHA1, strconv.Itoa(width)+",") + orOriginal }
	}
	return p, nil
}
