package content

import (
	"net/url"
	"regexp"
	"strings"
)

var (
	// AllRightsReserved applies to a work that names no licence.
	AllRightsReserved = License{Code: "all-rights-reserved", Name: "All rights reserved"}

	publicDomain = License{Code: "public-domain", Name: "Public domain"}
	ccZero       = License{
		Code: "cc0", Version: "1.0", Name: "Creative Commons CC0 Public Domain Dedication",
		URL: "http://creativecommons.org/publicdomain/zero/1.0/",
	}
	publicDomainMark = License{
		Code: "pdm", Version: "1.0", Name: "Public Domain Mark",
		URL: "http://creativecommons.org/publicdomain/mark/1.0/",
	}
)

// FullName has the version too, which attribution needs.
func (l License) FullName() string { return strings.TrimSpace(l.Name + " " + l.Version) }

// KnownLicenses lists the licences that have a URL of their own.
func KnownLicenses() []License {
	var known []License
	for _, version := range []string{"1.0", "2.0", "2.5", "3.0", "4.0"} {
		for _, code := range []string{"by", "by-nd", "by-nc-nd", "by-nc", "by-sa", "by-nc-sa"} {
			known = append(known, creativeCommons(code, version))
		}
	}
	return append(known, ccZero, publicDomainMark, gnuFDL("1.1"), gnuFDL("1.2"), gnuFDL("1.3"))
}

// Publishable reports whether the CNX format accepts the licence at url.
func Publishable(url string) bool {
	return url == creativeCommons("by", "4.0").URL || url == creativeCommons("by-nc-sa", "4.0").URL
}

// creativeCommons gives no URL without a version, as the terms differ.
func creativeCommons(code, version string) License {
	terms := strings.NewReplacer("by", "Attribution", "nc", "NonCommercial", "nd", "NoDerivs", "sa", "ShareAlike")
	if code == "by-nc-nd" && version == "1.0" {
		code = "by-nd-nc"
	}
	license := License{Code: code, Version: version, Name: "Creative Commons " + terms.Replace(code) + " License"}
	if version != "" {
		license.URL = "http://creativecommons.org/licenses/" + code + "/" + version + "/"
	}
	return license
}

func gnuFDL(version string) License {
	license := License{Code: "gfdl", Version: version, Name: "GNU Free Documentation License"}
	if version != "" {
		license.URL = "https://www.gnu.org/licenses/fdl-" + version + ".html"
	}
	return license
}

// gnuGPL makes the GPL, or with the kind "l" or "a" its Lesser or Affero form.
func gnuGPL(kind, version string) License {
	license := License{Code: kind + "gpl", Version: version, Name: "GNU " + map[string]string{"l": "Lesser ", "a": "Affero "}[kind] + "General Public License"}
	if len(version) == 1 {
		license.Version += ".0"
	}
	if version != "" {
		license.URL = "https://www.gnu.org/licenses/" + license.Code + "-" + license.Version + ".html"
	}
	return license
}

// isGNU holds for the GNU licences, which all ask for the same terms in turn.
func (l License) isGNU() bool { return l.Code == "gfdl" || strings.HasSuffix(l.Code, "gpl") }

const (
	gplNames        = `\b(?:gnu )?(?:([al]?)gpl(?:\b|v)|(?:(?:(a)ffero|(l)esser|(l)ibrary) )?general public licen[cs]e)`
	ownTerms        = "other" // the code of a licence that is known only by its address
	longTerms       = `non?\W?commercial|no\W?deriv\w*(?: works)?|share\W?alike`
	reservedWording = `all[ -]rights[ -](?:are )?reserved|tous droits réservés|alle rechte vorbehalten|todos los derechos reservados`
)

var (
	ccURL       = regexp.MustCompile(`creativecommons\.org/licenses/(by(?:-nc|-nd|-sa)*)/([1-4]\.0|2\.5)(?:/([a-z]{2}|igo)(?:/|$))?`)
	ccShort     = regexp.MustCompile(`(?:\bcc[ -]?|^)by((?:[ -]+(?:nc|nd|sa)\b)*)(?:[ -]+v?([1-4]\.0|2\.5))?(\b.*)`)
	ccLong      = regexp.MustCompile(`(?:creative ?commons\W+(?:licen[cs]e\W+)?|^)attribution((?:\W+(?:` + longTerms + `))*)(\b.*)`)
	ccSpelled   = regexp.MustCompile(`creative ?commons\W+(?:licen[cs]e\W+)?(by[ -]+(?:nc|nd|sa|v?\d\.\d)\b)`)
	ccLateTerms = regexp.MustCompile(`(attribution|\bby)[ -]+v?(\d\.\d)(?: international| unported| generic)?((?:[ -]+(?:nc|nd|sa|` + longTerms + `)\b)+)`)
	ccVersion   = regexp.MustCompile(`^\D{0,40}?([1-4]\.0|2\.5)\b`)
	zeroWording = regexp.MustCompile(`\bcc[ -]?(?:0|zero)\b|publicdomain/zero|creative commons zero`)
	fdlWording  = regexp.MustCompile(`(?:\bgfdl|gnu fdl|gnu free documentation|gnu\.org/\S*fdl)(?:\D{0,30}(1\.[123]))?`)
	gplWording  = regexp.MustCompile(gplNames + `(?:\D{0,70}?\b(?:v|ver\.?)?([123](?:\.[01])?)\b|([123](?:\.[01])?)\b)?`)
	reserved    = regexp.MustCompile(reservedWording)
	reservation = regexp.MustCompile(`\bnot\b|rights reserved|©|\(c\)|\bcopyright \d`)
	dashes      = strings.NewReplacer("‐", "-", "‑", "-", "–", "-", "—", "-", "_", "-")
)

// RecognizeLicense finds the licence that statements give a whole work, by URL, SPDX
// id or usual wording; see ReadRights. Among equals, the first with a version wins.
// A URL that is no known licence stands for a licence of its own.
func RecognizeLicense(statements ...string) (License, bool) {
	if r := ReadRights(statements...); r.granted {
		return r.License, true
	}
	return License{}, false
}

func plainWords(statement string) string {
	return dashes.Replace(strings.ToLower(strings.Join(strings.Fields(statement), " ")))
}

// recognize reads the name of one licence, in plainWords.
func recognize(text string) (License, bool) {
	if license, ok := recognizeCreativeCommons(text); ok {
		return license, true
	}
	words := strings.ReplaceAll(text, "-", " ")
	switch fdl := fdlWording.FindStringSubmatch(text); {
	case fdl != nil:
		return gnuFDL(fdl[1]), true
	case gplWording.MatchString(text):
		m := gplWording.FindStringSubmatch(text)
		return gnuGPL(m[1]+m[2]+m[3]+m[4], m[5]+m[6]), true
	case zeroWording.MatchString(text):
		return ccZero, true
	case strings.Contains(text, "publicdomain/mark"), strings.Contains(words, "public domain mark"), text == "cc-pdm-1.0":
		return publicDomainMark, true
	case strings.Contains(words, "public domain"):
		return publicDomain, true
	case reserved.MatchString(text):
		return AllRightsReserved, true
	}
	return License{}, false
}

func recognizeCreativeCommons(text string) (License, bool) {
	if m := ccURL.FindStringSubmatch(text); m != nil {
		license := creativeCommons(ccCode(m[1], "nc", "nd", "sa"), m[2])
		if country := m[3]; country != "" {
			license.URL += country + "/"
		}
		return license, true
	}
	// Terms after the version bind as much as those before it.
	text = ccLateTerms.ReplaceAllString(ccSpelled.ReplaceAllString(text, "cc $1"), "$1$3 $2")
	// Without "CC" or "Creative Commons", the words alone are ordinary English.
	if m := ccLong.FindStringSubmatch(text); m != nil {
		version := ""
		if v := ccVersion.FindStringSubmatch(m[2]); v != nil {
			version = v[1]
		}
		if version != "" || strings.HasPrefix(m[0], "creative") {
			return creativeCommons(ccCode(m[1], "commercial", "deriv", "alike"), version), true
		}
	}
	if m := ccShort.FindStringSubmatch(text); m != nil && (m[3] == "" || strings.HasPrefix(m[0], "cc")) {
		return creativeCommons(ccCode(m[1], "nc", "nd", "sa"), m[2]), true
	}
	return License{}, false
}

func ccCode(terms, nonCommercial, noDerivatives, shareAlike string) string {
	code := "by"
	if strings.Contains(terms, nonCommercial) {
		code += "-nc"
	}
	switch {
	case strings.Contains(terms, noDerivatives):
		code += "-nd"
	case strings.Contains(terms, shareAlike):
		code += "-sa"
	}
	return code
}

func customLicense(address string) (License, bool) {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") || strings.ContainsAny(address, " \t\n") {
		return License{}, false
	}
	return License{Code: ownTerms, Name: address, URL: address}, true
}
