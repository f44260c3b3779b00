// Package imaging reads raster images, keeps them as pyramids of JPEG tiles,
// and composes any region at any size from those.
package imaging

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"io/fs"

	"pressmark/internal/fault"
)

const (
	jpegType     = "image/jpeg"
	pngType      = "image/png"
	tiffType     = "image/tiff"
	jpeg2000Type = "image/jp2"
)

var signatures = map[string]string{
	"\xff\xd8\xff": jpegType, pngSignature: pngType, "GIF87a": "image/gif", "GIF89a": "image/gif",
	"II*\x00": tiffType, "MM\x00*": tiffType, "II+\x00": tiffType, "MM\x00+": tiffType,
	"\x00\x00\x00\x0cjP  \r\n\x87\n": jpeg2000Type, codestreamStart: jpeg2000Type,
}

// MediaType recognises an image by its first 32 bytes; empty if it is none.
func MediaType(start []byte) string {
	for signature, mediaType := range signatures {
		if bytes.HasPrefix(start, []byte(signature)) {
			return mediaType
		}
	}
	if len(start) >= 12 && string(start[:4]) == "RIFF" && string(start[8:12]) == "WEBP" {
		return "image/webp"
	}
	return ""
}

// header is what can be known of an image without decoding it.
type header struct {
	mediaType   string
	stored      image.Point
	orientation int    // as in EXIF, from 1 to 8; else upright
	profile     Span   // of a TIFF's colour profile
	frame       []byte // of a JPEG
	progressive bool
}

// Measure gives the size of an image as it is to be shown. An image whose
// header is broken is a fault.Invalid.
func Measure(r io.Reader) (image.Point, error) {
	h, err := readHeader(r)
	if transformOf(h.orientation).transpose {
		return image.Pt(h.stored.Y, h.stored.X), err
	}
	return h.stored, err
}

func readHeader(source io.Reader) (h header, err error) {
	r := bufio.NewReader(source)
	start, _ := r.Peek(32)
	switch h.mediaType = MediaType(start); h.mediaType {
	case "":
		return h, fault.New(fault.Invalid, "it is not a JPEG, PNG, TIFF or JPEG 2000 image")
	case jpegType:
		err = h.readJPEG(r)
	case tiffType:
		err = h.readTIFF(r)
	case jpeg2000Type:
		err = h.readJPEG2000(r)
	default:
		var config image.Config
		config, err = codecs[h.mediaType].config(r)
		h.stored = image.Pt(config.Width, config.Height)
	}
	if err == nil && (h.stored.X < 1 || h.stored.Y < 1 || max(h.stored.X, h.stored.Y) >= 1<<31) {
		err = errors.New("it states no usable size")
	}
	if err != nil {
		return header{}, invalidImage(err)
	}
	return h, nil
}

func (h *header) readJPEG(r *bufio.Reader) error {
	const exif, startOfScan = 0xe1, 0xda
	for {
		marker, segment, err := nextSegment(r)
		isFrame := marker&0xf0 == 0xc0 && marker != 0xc4 && marker != 0xc8 && marker != 0xcc
		switch {
		case err != nil || marker == startOfScan:
			return err
		case isFrame && len(segment) >= 5:
			h.stored = image.Pt(int(binary.BigEndian.Uint16(segment[3:])), int(binary.BigEndian.Uint16(segment[1:])))
			h.frame, h.progressive = segment, marker&3 == 2
		case marker == exif && bytes.HasPrefix(segment, []byte("Exif\x00\x00")):
			var tags header
			_ = tags.readTIFF(bufio.NewReader(bytes.NewReader(segment[6:]))) // broken EXIF leaves the image as stored
			h.orientation = tags.orientation
		}
	}
}

func nextSegment(r *bufio.Reader) (marker byte, segment []byte, err error) {
	standsAlone := func(marker byte) bool { return marker <= 1 || marker >= 0xd0 && marker <= 0xd9 || marker == 0xff }
	for previous := byte(0); previous != 0xff || standsAlone(marker); {
		previous = marker
		if marker, err = r.ReadByte(); err != nil {
			return 0, nil, err
		}
	}
	var length uint16
	if err := binary.Read(r, binary.BigEndian, &length); err != nil {
		return 0, nil, err
	}
	segment = make([]byte, max(length, 2)-2)
	_, err = io.ReadFull(r, segment)
	return marker, segment, err
}

// readTIFF reads the first directory of a TIFF or BigTIFF, going only forward.
func (h *header) readTIFF(r *bufio.Reader) error {
	start, err := r.Peek(16)
	if err != nil {
		return err
	}
	var order binary.ByteOrder = binary.LittleEndian
	if start[0] == 'M' {
		order = binary.BigEndian
	}
	number := func(data []byte, size int) int {
		switch size {
		case 2:
			return int(order.Uint16(data))
		case 4:
			return int(order.Uint32(data))
		}
		return int(order.Uint64(data) & (1<<62 - 1))
	}
	word, counter := 4, 2
	if order.Uint16(start[2:]) == '+' {
		word, counter = 8, 8
	}
	entry := make([]byte, 4+2*word)
	if _, err := r.Discard(number(start[word:], word)); err != nil {
		return err
	}
	_, err = io.ReadFull(r, entry[:counter])
	fields := map[int]*int{tagWidth: &h.stored.X, tagHeight: &h.stored.Y, tagOrientation: &h.orientation}
	sizes := map[int]int{3: 2, 4: 4, 16: word} // of the integer types
	for left := number(entry, counter); err == nil && left > 0; left-- {
		_, err = io.ReadFull(r, entry)
		if field, size := fields[number(entry, 2)], sizes[number(entry[2:], 2)]; err == nil && field != nil && size > 0 {
			*field = number(entry[4+word:], size)
		} else if number(entry, 2) == tagProfile {
			h.profile = Span{Offset: int64(number(entry[4+word:], word)), Length: int64(number(entry[4:], word))}
		}
	}
	return err
}

const codestreamStart = "\xff\x4f\xff\x51"

// readJPEG2000 trusts the codestream, which decoders follow, over the boxes before it.
func (h *header) readJPEG2000(r *bufio.Reader) error {
	for {
		start, err := r.Peek(24)
		if err != nil {
			return err
		}
		at := func(offset int) int { return int(binary.BigEndian.Uint32(start[offset:])) }
		if string(start[:4]) == codestreamStart {
			h.stored = image.Pt(at(8)-at(16), at(12)-at(20))
			return nil
		}
		length, headerLength := at(0), 8
		if length == 1 {
			length, headerLength = at(8)<<32|at(12), 16
		}
		if string(start[4:8]) == "jp2c" {
			length = headerLength
		}
		if _, err := r.Discard(max(length, headerLength)); err != nil {
			return err
		}
	}
}

// invalidImage makes an error a fault.Invalid, unless it comes from the disk or a limit.
func invalidImage(err error) error {
	if isFromDisk(err) || fault.KindOf(err) != fault.Internal {
		return err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.New(fault.Invalid, "the image is cut off")
	}
	return fault.New(fault.Invalid, "the image cannot be read: %w", err)
}

func isFromDisk(err error) bool {
	_, disk := errors.AsType[*fs.PathError](err)
	return disk
}
