package imaging

import (
	"context"
	"errors"
	"image"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"pressmark/internal/fault"
)

// converter is an installed program that turns an image into a PNG.
type converter struct {
	program, debianPackage string
	args                   func(in, out string) []string
}

// The vips loaders are named, so that a file cannot choose another by its content.
var (
	openJPEG     = converter{"opj_decompress", "libopenjp2-tools", func(in, out string) []string { return []string{"-quiet", "-upsample", "-i", in, "-o", out} }}
	vipsJPEG2000 = converter{"vips", "libvips-tools", func(in, out string) []string { return []string{"jp2kload", in, out} }}
	vipsTIFF     = converter{"vips", "libvips-tools", func(in, out string) []string { return []string{"tiffload", in, out} }}
)

// CheckDecoder says what to install, if this machine cannot read a media type.
func CheckDecoder(mediaType string) error {
	if mediaType != jpeg2000Type {
		return nil
	}
	_, err := installed("JPEG 2000", openJPEG, vipsJPEG2000)
	return err
}

func installed(what string, converters ...converter) (converter, error) {
	var wanted []string
	for _, c := range converters {
		if _, err := exec.LookPath(c.program); err == nil {
			return c, nil
		}
		wanted = append(wanted, c.program+" (package "+c.debianPackage+")")
	}
	return converter{}, fault.New(fault.Unable, "to read %s, install %s on the server", what, strings.Join(wanted, " or "))
}

func decodeExternal(ctx context.Context, source io.ReadSeeker, what string, converters ...converter) (image.Image, error) {
	c, err := installed(what, converters...)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "pressmark-image-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	in, out := filepath.Join(dir, "in.jp2"), filepath.Join(dir, "out.png")
	if startsWith(source, codestreamStart) { // opj_decompress knows a bare codestream by its extension
		in = filepath.Join(dir, "in.j2k")
	}
	if err := copyTo(in, rewound(source)); err != nil {
		return nil, err
	}
	if output, err := exec.CommandContext(ctx, c.program, c.args(in, out)...).CombinedOutput(); ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, fault.New(fault.Invalid, "%s cannot read the image: %.300s", c.program, strings.Join(strings.Fields(strings.ReplaceAll(string(output), dir, "")), " "))
	}
	converted, err := os.Open(out)
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s made nothing of the image", c.program)
	}
	defer converted.Close()
	return decodeAs(ctx, header{mediaType: "image/png"}, converted)
}

func copyTo(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}
