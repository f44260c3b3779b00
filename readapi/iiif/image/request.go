package image

import (
	"image"
	"math"
	"regexp"
	"strconv"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/imaging"
)

const (
	// maxArea bounds a reply, and so the memory that one takes.
	maxArea = 64_000_000
	// maxSide is the most that JPEG readers take.
	maxSide = 65_500
)

// request is an image request, resolved against the image's size.
type request struct {
	imaging.View
	// tolerance is 1 for a side that the client left to be computed.
	tolerance image.Point
}

// parameters are the four segments of an image request, as written.
type parameters struct {
	version                      int
	region, size, rotation, file string
}

func invalid(name, value, hint string) error {
	return fault.New(fault.Invalid, "The %s %q %s.", name, value, hint)
}

func (p parameters) resolve(full image.Point) (r request, err error) {
	if err := p.readFile(&r.View); err != nil {
		return r, err
	}
	if r.Region, err = p.readRegion(full); err != nil {
		return r, err
	}
	if r.Size, r.tolerance, err = p.readSize(r.Region.Size()); err != nil {
		return r, err
	}
	err = p.readRotation(&r.View)
	return r, err
}

var (
	whole   = regexp.MustCompile(`^\d{1,10}$`)
	decimal = regexp.MustCompile(`^(\d{1,10}(\.\d*)?|\.\d+)$`)
)

// numbers reads exactly count numbers of one form, or gives nil.
func numbers(list string, count int, form *regexp.Regexp) (values []float64) {
	for text := range strings.SplitSeq(list, ",") {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !form.MatchString(text) {
			return nil
		}
		values = append(values, value)
	}
	if len(values) != count {
		return nil
	}
	return values
}

func round(x float64) int { return int(math.Round(min(x, math.MaxInt32))) }

func (p parameters) readRegion(full image.Point) (image.Rectangle, error) {
	all := image.Rectangle{Max: full}
	switch p.region {
	case "full":
		return all, nil
	case "square":
		side := image.Pt(min(full.X, full.Y), min(full.X, full.Y))
		return image.Rectangle{Max: side}.Add(full.Sub(side).Div(2)), nil
	}
	n, scaleX, scaleY := numbers(p.region, 4, whole), 1.0, 1.0
	if percents, ok := strings.CutPrefix(p.region, "pct:"); ok {
		n, scaleX, scaleY = numbers(percents, 4, decimal), float64(full.X)/100, float64(full.Y)/100
	}
	if n == nil {
		return all, invalid("region", p.region, "is not full, square, x,y,w,h or pct:x,y,w,h")
	}
	corner := image.Pt(round(n[0]*scaleX), round(n[1]*scaleY))
	region := image.Rectangle{corner, corner.Add(atLeastOne(n[2]*scaleX, n[3]*scaleY))}.Intersect(all)
	if n[2] == 0 || n[3] == 0 || region.Empty() {
		return all, invalid("region", p.region, "is empty or outside the image")
	}
	return region, nil
}

func atLeastOne(w, h float64) image.Point { return image.Pt(max(1, round(w)), max(1, round(h))) }

func (p parameters) readSize(region image.Point) (size, tolerance image.Point, err error) {
	text, enlarge := p.size, true
	if p.version == 3 {
		text, enlarge = strings.CutPrefix(p.size, "^")
	}
	w, h := float64(region.X), float64(region.Y)
	if text == "max" || text == "full" && p.version == 2 {
		fit := min(1, math.Sqrt(maxArea/(w*h)), maxSide/w, maxSide/h)
		return atLeastOne(math.Floor(w*fit), math.Floor(h*fit)), tolerance, nil
	}
	scaleX, scaleY, tolerance := scales(text, w, h)
	size = atLeastOne(w*scaleX, h*scaleY)
	switch {
	case scaleX <= 0 || scaleY <= 0:
		err = invalid("size", p.size, "is not max, w,h, w, ,h, !w,h or pct:n with numbers above 0")
	case !enlarge && (scaleX > 1 || scaleY > 1):
		err = invalid("size", p.size, "is larger than the region; put ^ before it to enlarge")
	case max(size.X, size.Y) > maxSide || size.X*size.Y > maxArea:
		err = invalid("size", p.size, "passes the limit of "+strconv.Itoa(maxArea)+" pixels, or "+strconv.Itoa(maxSide)+" a side")
	}
	return size, tolerance, err
}

// scales gives zeros for text that is no size.
func scales(text string, w, h float64) (x, y float64, tolerance image.Point) {
	between := func(prefix, suffix string, count int, form *regexp.Regexp) []float64 {
		rest, starts := strings.CutPrefix(text, prefix)
		if rest, ends := strings.CutSuffix(rest, suffix); starts && ends {
			return numbers(rest, count, form)
		}
		return nil
	}
	if n := between("", ",", 1, whole); n != nil {
		return n[0] / w, n[0] / w, image.Pt(0, 1)
	}
	if n := between(",", "", 1, whole); n != nil {
		return n[0] / h, n[0] / h, image.Pt(1, 0)
	}
	if n := between("", "", 2, whole); n != nil {
		return n[0] / w, n[1] / h, tolerance
	}
	if n := between("!", "", 2, whole); n != nil {
		return min(n[0]/w, n[1]/h), min(n[0]/w, n[1]/h), tolerance
	}
	if n := between("pct:", "", 1, decimal); n != nil {
		return n[0] / 100, n[0] / 100, tolerance
	}
	return 0, 0, tolerance
}

func (p parameters) readRotation(v *imaging.View) error {
	text, mirror := strings.CutPrefix(p.rotation, "!")
	degrees := numbers(text, 1, decimal)
	switch {
	case degrees == nil || degrees[0] > 360:
		return invalid("rotation", p.rotation, "is not a number from 0 to 360")
	case math.Mod(degrees[0], 90) != 0:
		return fault.New(fault.NotImplemented, "Images turn only by multiples of 90 degrees.")
	}
	v.Mirror, v.Quarters = mirror, int(degrees[0])/90%4
	return nil
}

var tones = map[string]imaging.Tone{"default": imaging.Colour, "color": imaging.Colour, "gray": imaging.Grey, "bitonal": imaging.Bitonal}

func (p parameters) readFile(v *imaging.View) error {
	quality, format, _ := strings.Cut(p.file, ".")
	tone, known := tones[quality]
	switch {
	case !known:
		return invalid("quality", quality, "is not default, color, gray or bitonal")
	case format != "jpg" && format != "png":
		return invalid("format", format, "is not jpg or png")
	}
	v.Tone, v.PNG = tone, format == "png"
	return nil
}

// plain reports whether a stored tile could be the answer.
func (r request) plain() bool {
	return !r.Mirror && r.Quarters == 0 && r.Tone == imaging.Colour && !r.PNG
}
