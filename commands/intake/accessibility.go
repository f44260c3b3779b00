package intake

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pressmark/domain/publication"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// The rules of the accessibility check.
const (
	ruleImageText    = "image-without-text"
	ruleLanguage     = "no-language"
	ruleHeadingLevel = "skipped-heading-level"
)

// addBarrier records an accessibility fault. It keeps up to maxWarnings of each rule, so that one common fault hides no other.
func (r *reading) addBarrier(rule, file string, line int32, format string, args ...any) {
	b := publication.Barrier{Rule: rule, File: oneLine(file), Line: int(line), Message: shorten(oneLine(fmt.Sprintf(format, args...)), r.limits.Text)}
	if r.barriers[rule] == maxWarnings {
		b.Message = fmt.Sprintf("Only the first %d findings of this rule are listed.", maxWarnings)
	}
	if r.barriers[rule] <= maxWarnings && !slices.Contains(r.submission.Barriers, b) {
		r.barriers[rule]++
		r.submission.Barriers = append(r.submission.Barriers, b)
	}
}

func (r *reading) auditLanguage(file, language string) {
	if language == "" {
		r.addBarrier(ruleLanguage, file, 0, "No language is declared, so a screen reader cannot choose a voice.")
	}
}

// audit checks a page as it was uploaded. Its first heading may have any level,
// since a page may continue the one before.
func (r *reading) audit(file string, root *xmltree.Node) {
	var level byte
	for n := range root.Descendants() {
		switch name := strings.ToLower(n.Local); {
		case name == "img" && !hasTextAlternative(n):
			r.addBarrier(ruleImageText, file, n.Line, "The image %q has no text alternative (alt).", shorten(n.Attr("src"), maxGuessedTitle))
		case markup.Headings[name]:
			if level != 0 && name[1] > level+1 {
				r.addBarrier(ruleHeadingLevel, file, n.Line, "The heading %q skips a level: %s follows h%c.", shorten(markup.TextOf(n), maxGuessedTitle), name, level)
			}
			level = name[1]
		}
	}
}

// hasTextAlternative accepts an empty alt, which marks a decorative image.
func hasTextAlternative(image *xmltree.Node) bool {
	alt, given := image.LookupAttr("", "alt")
	named := strings.TrimSpace(cmp.Or(alt, image.Attr("aria-label"), image.Attr("aria-labelledby"), image.Attr("title"))) != ""
	return named || given && alt == "" || slices.Contains([]string{"presentation", "none"}, image.Attr("role")) || image.Attr("aria-hidden") == "true"
}
