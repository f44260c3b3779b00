package content

import "strings"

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
