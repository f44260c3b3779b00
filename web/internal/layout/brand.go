package layout

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"html/template"
	"math"
	"net/http"
	"os"
	"regexp"
	"strings"

	"pressmark/internal/http/httpkit"
)

// Branding is the operator's choice of a look, and of the sites that may frame the reader.
type Branding struct {
	Logo               string // the path of a picture
	Color, HeaderColor string // as in "#1d4e89"
	EmbedOrigins       []string
}

// Brand is a Branding that was checked. The zero value is the built-in look.
type Brand struct {
	logo      *httpkit.Entity
	logoPath  string
	Style     template.CSS
	ancestors string // of the reader
}

// Logo is the address of the picture in the header.
func (b Brand) Logo() string { return cmp.Or(b.logoPath, staticURL("icon.svg")) }

var originPattern = regexp.MustCompile(`^https?://(\*\.)?[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?$`)

// Load reads the logo, and names the flag of a setting that is wrong.
func (b Branding) Load() (brand Brand, err error) {
	for _, origin := range strings.Fields(strings.ToLower(strings.Join(b.EmbedOrigins, " "))) {
		if origin = strings.TrimSuffix(origin, "/"); !originPattern.MatchString(origin) {
			return brand, fmt.Errorf("--embed-origins: %q is not a scheme and host such as https://courses.example.edu", origin)
		}
		brand.ancestors += " " + origin
	}
	if b.Logo != "" {
		if err := brand.readLogo(b.Logo); err != nil {
			return brand, fmt.Errorf("--logo: %w", err)
		}
	}
	for _, setting := range []struct {
		flag, value string
		rules       func(colour) string
	}{{"--color", b.Color, accentRules}, {"--header-color", b.HeaderColor, headerRules}} {
		if setting.value == "" {
			continue
		}
		c, ok := parseColour(setting.value)
		if !ok {
			return brand, fmt.Errorf("%s: %q is not a colour such as #1d4e89", setting.flag, setting.value)
		}
		brand.Style += template.CSS(setting.rules(c))
	}
	return brand, nil
}

func (b *Brand) readLogo(path string) error {
	const largest = 1 << 20
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	mediaType := http.DetectContentType(data)
	if strings.HasPrefix(mediaType, "text/") && bytes.Contains(data, []byte("<svg")) {
		mediaType = mediaTypes[".svg"]
	}
	if !strings.HasPrefix(mediaType, "image/") || len(data) > largest {
		return fmt.Errorf("%s must be an SVG, PNG, JPEG, GIF or WebP picture of at most 1 MiB", path)
	}
	sum := sha256.Sum256(data)
	b.logo, b.logoPath = httpkit.NewEntity(mediaType, data), fmt.Sprintf("/static/%x/%s", sum[:5], logoAsset)
	return nil
}

// logoAsset is served among the static files.
const logoAsset = "logo"

// colour has red, green and blue from 0 to 255.
type colour [3]float64

var (
	black, white = colour{}, colour{255, 255, 255}
	// lightPanel and darkPanel are the grounds of site.css on which an accent is hardest to read.
	lightPanel, darkPanel = colour{0xf6, 0xf2, 0xea}, colour{0x24, 0x26, 0x2a}
	hexColour             = regexp.MustCompile(`^#?([0-9a-fA-F]{3}|[0-9a-fA-F]{6})$`)
)

func parseColour(text string) (c colour, ok bool) {
	match := hexColour.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return c, false
	}
	width := len(match[1]) / 3
	for i := range c {
		var part int
		_, _ = fmt.Sscanf(strings.Repeat(match[1][i*width:][:width], 2/width), "%x", &part) // the pattern has checked it
		c[i] = float64(part)
	}
	return c, true
}

func (c colour) String() string { return fmt.Sprintf("#%02x%02x%02x", int(c[0]), int(c[1]), int(c[2])) }

// contrast is the ratio that WCAG defines.
func (c colour) contrast(other colour) float64 {
	luminance := func(c colour) (sum float64) {
		for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
			sum += weight * math.Pow((c[i]/255+0.055)/1.055, 2.4)
		}
		return sum + 0.05
	}
	return max(luminance(c)/luminance(other), luminance(other)/luminance(c))
}

// legibleOn mixes in as little of another colour as text on a ground needs.
func (c colour) legibleOn(ground, toward colour) colour {
	const needed, steps = 4.6, 50
	mixed := c
	for step := 1.0; step <= steps && mixed.contrast(ground) < needed; step++ {
		for i := range c {
			mixed[i] = math.Round(c[i] + (toward[i]-c[i])*step/steps)
		}
	}
	return mixed
}

func accentRules(c colour) string {
	return fmt.Sprintf(":root { --accent: light-dark(%s, %s); }", c.legibleOn(lightPanel, black), c.legibleOn(darkPanel, white))
}

func headerRules(c colour) string {
	ink := white
	if c.contrast(black) > c.contrast(white) {
		ink = black
	}
	return fmt.Sprintf(":root { --header: %s; --header-ink: %s; }", c, ink)
}
