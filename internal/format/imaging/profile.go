package imaging

import (
	"bytes"
	"image"
	"io"

	colours "github.com/kovidgoyal/imaging"
	"github.com/kovidgoyal/imaging/prism/meta/autometa"
	"github.com/kovidgoyal/imaging/prism/meta/icc"
)

// maxProfile is several times the size of the largest profiles for printing.
const maxProfile = 16 << 20

// inSRGB applies an embedded colour profile. Like a browser, it ignores one
// that it cannot use.
func inSRGB(img image.Image, h header, source io.ReadSeeker) (converted image.Image) {
	converted = img
	defer func() { _ = recover() }()
	profile, err := profileOf(h, source)
	if err != nil || profile == nil {
		return img
	}
	if result, err := colours.ConvertToSRGB(profile, icc.RelativeColorimetricRenderingIntent, true, img); err == nil {
		return result
	}
	return img
}

// profileOf is nil for an image that has none.
func profileOf(h header, source io.ReadSeeker) (*icc.Profile, error) {
	if h.mediaType == tiffType { // which autometa would load whole, and find nothing in
		return profileAt(h.profile, source)
	}
	metadata, _, err := autometa.Load(rewound(source))
	if err != nil || metadata == nil {
		return nil, err
	}
	return metadata.ICCProfile()
}

func profileAt(span Span, source io.ReadSeeker) (*icc.Profile, error) {
	if span.Length == 0 || span.Length > maxProfile {
		return nil, nil
	}
	if _, err := source.Seek(span.Offset, io.SeekStart); err != nil {
		return nil, err
	}
	data := make([]byte, span.Length)
	if _, err := io.ReadFull(source, data); err != nil {
		return nil, err
	}
	return icc.DecodeProfile(bytes.NewReader(data))
}
