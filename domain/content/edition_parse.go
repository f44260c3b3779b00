package content

import (
	"net/url"
	"regexp"
	"strings"
	"time"
)

var (
	doiPattern  = regexp.MustCompile(`^(?i:(?:urn:|info:)?doi\s*[:/]?\s*)?((?i:https?://)?(?i:(?:dx\.|www\.)?doi\.org/))?(10\.\d{4,9}(?:\.\d+)*(?:/|%2[Ff])[^\s\pC]+)$`)
	isbnPattern = regexp.MustCompile(`^(?:URN:)?(?:E?ISBN(?:1[03])?:?)?(97[89]\d{10}|\d{9}[\dX])(?:\([^()]*\))?$`)
	// The first two groups are those of the blocks that ORCID gives out.
	orcidPattern = regexp.MustCompile(`^(?:ORCID(?:ID)?:?)?(?:(?:HTTPS?://)?(?:WWW\.)?ORCID\.ORG/)?(000\d)(\d{4})(\d{4})(\d{3}[\dX])/?$`)
	separators   = regexp.MustCompile(`[\s\pZ\p{Pd}\x{2212}\x{AD}]`)
)

// ParseDOI reads a DOI that is bare, labelled, a URN or an address.
func ParseDOI(text string) (doi string, ok bool) {
	match := doiPattern.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return "", false
	}
	doi = match[2]
	if unescaped, err := url.PathUnescape(doi); err == nil && match[1] != "" {
		doi = unescaped
	}
	doi = strings.TrimRight(doi, ".,")
	return doi, strings.Contains(doi, "/") && doiPattern.MatchString(doi) && strings.ToValidUTF8(doi, "") == doi
}

// ParseISBN gives the digits of an ISBN whose check digit is right.
func ParseISBN(text string) (isbn string, ok bool) {
	match := isbnPattern.FindStringSubmatch(separators.ReplaceAllString(strings.ToUpper(text), ""))
	if match == nil {
		return "", false
	}
	isbn, sum := match[1], 0
	if len(isbn) == 10 {
		for i := range isbn {
			sum += (10 - i) * digit(isbn[i])
		}
		return isbn, sum%11 == 0 && sum > 0
	}
	for i := range isbn {
		sum += (1 + i%2*2) * digit(isbn[i])
	}
	return isbn, sum%10 == 0
}

func digit(c byte) int {
	if c == 'X' {
		return 10
	}
	return int(c - '0')
}

// ParseORCID reads an ORCID, bare or as an address, whose check digit is right.
func ParseORCID(text string) (orcid string, ok bool) {
	match := orcidPattern.FindStringSubmatch(separators.ReplaceAllString(strings.ToUpper(text), ""))
	if match == nil {
		return "", false
	}
	digits, sum := strings.Join(match[1:], ""), 0
	for i := range len(digits) - 1 {
		sum = (sum + digit(digits[i])) * 2
	}
	return strings.Join(match[1:], "-"), (12-sum%11)%11 == digit(digits[len(digits)-1])
}

var (
	timeOfDay = regexp.MustCompile(`[T ]\d\d:\d\d.*$`)
	ordinal   = regexp.MustCompile(`(\d)(?:st|nd|rd|th)\b`)
	// dateLayouts leaves out 01/02/2018, which is read in two ways.
	dateLayouts = map[string][]string{
		time.DateOnly: {"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2.1.2006", "2 January 2006", "2 Jan 2006", "January 2, 2006", "Jan 2, 2006", "January 2 2006"},
		"2006-01":     {"2006-1", "2006/1", "1/2006", "January 2006", "Jan 2006", "January, 2006"},
		"2006":        {"2006"},
	}
)

// ParseDate keeps the precision of the text, and the day that it names in its own time zone.
func ParseDate(text string) (Date, bool) {
	const earliest = 1000
	text = ordinal.ReplaceAllString(timeOfDay.ReplaceAllString(strings.Trim(text, "[]©c. \t\n"), ""), "$1")
	for precision, layouts := range dateLayouts {
		for _, layout := range layouts {
			if t, err := time.Parse(layout, text); err == nil && t.Year() >= earliest {
				return Date(t.Format(precision)), true
			}
		}
	}
	return "", false
}

var seriesPosition = regexp.MustCompile(`(?i)^(.+?)(?:\s*;\s*(?:(?:no|vol|volume|book)\.?\s*|#)?|,?\s+#|,\s*(?:no|vol|volume|book)\.?\s*)(\d[\w.-]*|[ivxlc]+)$`)

// ParseSeries reads "Open Reports", "Open Reports ; 3", "Open Reports #3" or "Open Reports, vol. 3".
func ParseSeries(text string) Series {
	if match := seriesPosition.FindStringSubmatch(text); match != nil {
		return Series{Name: match[1], Position: match[2]}
	}
	return Series{Name: text}
}
