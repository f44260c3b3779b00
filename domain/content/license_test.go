package content

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRecognizeLicense(t *testing.T) {
	for statement, want := range map[string]string{
		"https://creativecommons.org/licenses/by-nc-sa/4.0/deed.fr": "by-nc-sa 4.0",
		"CC-BY-SA-3.0":                                   "by-sa 3.0",
		"cc by‑nc‑nd 2.5":                                "by-nc-nd 2.5",
		"Creative Commons BY-NC-SA 4.0":                  "by-nc-sa 4.0",
		"Creative Commons (BY 3.0)":                      "by 3.0",
		"CC BY 4.0 NC-ND":                                "by-nc-nd 4.0",
		"Creative Commons Attribution 4.0 NonCommercial": "by-nc 4.0",
		"Attribution 3.0 Unported - Share Alike":         "by-sa 3.0",
		"Attribution 4.0. Non-commercial maps excepted.": "by 4.0",
		"by-sa":                                       "by-sa ",
		"CC0-1.0":                                     "cc0 1.0",
		"GFDL-1.3-or-later":                           "gfdl 1.3",
		"© Ada. All Rights Reserved.":                 "all-rights-reserved ",
		"Public domain in the USA.":                   "public-domain ",
		"https://example.org/terms":                   "other ",
		"Creative Commons Attribution License":        "by ",
		"Attribution-NoDerivatives 4.0 International": "by-nd 4.0",
		"Licensed under a Creative Commons Attribution-Non-Commercial-Share Alike License, version 2.0.": "by-nc-sa 2.0",
		"Shared using the Attribution-ShareAlike 3.0 Unported (CC BY-SA 3.0) license.":                   "by-sa 3.0",
		"Under the GNU Free Documentation License, Version 1.2.":                                         "gfdl 1.2",
	} {
		got, ok := RecognizeLicense(statement)
		assert.True(t, ok, statement)
		assert.Equal(t, want, got.Code+" "+got.Version, statement)
	}
}

func TestWordsThatGrantNothing(t *testing.T) {
	for _, statement := range []string{
		"", "By Ada King", "Put under Creative Commons by Sam", "Attribution is appreciated", "This book is not in the public domain.",
		"© 2020 Ada. The cover is in the public domain.", "javascript://example.org/%0aalert(1)",
	} {
		_, ok := RecognizeLicense(statement)
		assert.False(t, ok, statement)
	}
}

func TestTheStatementWithAVersionWins(t *testing.T) {
	got, _ := RecognizeLicense("http://www.gnu.org/copyleft/fdl.html", "GNU Free Documentation License 1.2")
	assert.Equal(t, "1.2", got.Version)
}

func TestKnownLicenses(t *testing.T) {
	var publishable []string
	for _, license := range KnownLicenses() {
		got, _ := RecognizeLicense(license.URL)
		assert.Equal(t, license, got)
		if Publishable(license.URL) {
			publishable = append(publishable, license.Code+" "+license.Version)
		}
	}
	assert.Equal(t, []string{"by 4.0", "by-nc-sa 4.0"}, publishable)
}
