package content

import (
	"strings"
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
		"by-sa":            "by-sa ",
		"CC0-1.0":          "cc0 1.0",
		"GPL-3.0-or-later": "gpl 3.0",
		"GPLv2":            "gpl 2.0",
		"https://www.gnu.org/licenses/old-licenses/lgpl-2.1.html":              "lgpl 2.1",
		"GNU Affero General Public License, version 3":                         "agpl 3.0",
		"Under the GNU General Public License ver. 2.0 and any later version.": "gpl 2.0",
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
		exported := ReadRights(license.URL, license.FullName())
		assert.Equal(t, []any{license, ""}, []any{exported.License, exported.Doubt})
		if Publishable(license.URL) {
			publishable = append(publishable, license.Code+" "+license.Version)
		}
	}
	assert.Equal(t, []string{"by 4.0", "by-nc-sa 4.0"}, publishable)
}

func TestOnlyALicenceForTheWholeWorkCountsAndTheNarrowestWins(t *testing.T) {
	const by, byNC = "https://creativecommons.org/licenses/by/4.0/", "https://creativecommons.org/licenses/by-nc/4.0/"
	for statements, want := range map[string]string{ // "?" marks a doubt
		"All rights reserved. Cover photo licensed CC BY 2.0.":                                             "all-rights-reserved?",
		"Cover photo by J. Smith, CC BY 2.0. All rights reserved.":                                         "all-rights-reserved?",
		"All rights reserved, except the cover, which is CC0":                                              "all-rights-reserved?",
		"Cover image: CC BY 2.0|© 2018 Ada. All rights reserved":                                           "all-rights-reserved?",
		"Tous droits réservés. Couverture : CC BY 2.0":                                                     "all-rights-reserved?",
		"All rights reserved. This book is licensed under CC BY 4.0.":                                      "all-rights-reserved?",
		by + "|All rights reserved":                                                                        "all-rights-reserved?",
		"This book is not licensed under CC BY 4.0.":                                                       "all-rights-reserved?",
		by + "|The CC BY licence no longer applies":                                                        "all-rights-reserved?",
		"This book is not in the public domain.":                                                           "all-rights-reserved?",
		"© 2018 Ada. The cover of this book is under CC BY 2.0 (" + by + ").":                              "?",
		"Cover photo: Ann Lee. CC BY 2.0.":                                                                 "?",
		"Cover photo: Ann Lee. Flickr. CC BY 2.0.":                                                         "?",
		"This book's images are CC0.":                                                                      "?",
		"CC BY 4.0 applies to chapter 3 only":                                                              "?",
		"CC BY-SA 3.0 (maps)":                                                                              "?",
		"Based on a work licensed under CC BY 4.0":                                                         "?",
		"Attribution-ShareAlike 3.0 for the figures":                                                       "?",
		"Cover: CC BY 2.0. Text: CC BY-NC-ND 4.0.":                                                         "by-nc-nd?",
		"Text CC BY-SA 4.0, images CC BY-NC 4.0":                                                           "by-sa?",
		"CC BY 4.0 or CC BY-NC 4.0":                                                                        "by-nc?",
		by + "|" + byNC:                                                                                    "by-nc?",
		by + "|Creative Commons Attribution-NonCommercial 4.0":                                             "by-nc?",
		"This book is CC BY 4.0. The cover photo is all rights reserved.":                                  "by?",
		"This book, except for the cover, is licensed under CC BY 4.0":                                     "by",
		"This book is CC BY 4.0 except for the cover.":                                                     "by",
		"Text and illustrations are licensed under CC BY 4.0":                                              "by",
		"This work, including its figures, is under CC BY 4.0":                                             "by",
		"Except where otherwise noted, content in this book is CC BY 4.0":                                  "by",
		"CC BY 4.0. The cover is not covered by the CC BY licence.":                                        "by",
		"Some rights reserved. CC BY 4.0. This does not apply to quotations.":                              "by",
		by + "|Cover photo: Ann Lee. Licensed under CC BY 4.0":                                             "by",
		"Cover by Ann Lee. This work is licensed under CC BY-NC 4.0: " + byNC:                              "by-nc",
		"© 2018 Ada. Creative Commons Attribution-NonCommercial 4.0 (CC BY-NC 4.0)":                        "by-nc",
		"The text and artwork are in the public domain. Our work is released as CC0.":                      "cc0",
		"https://press.example.org/open-access|Creative Commons Attribution (CC BY) 4.0":                   "by",
		"Contains public domain images.":                                                                   "?",
		"The bibliography is licensed under CC BY 4.0":                                                     "?",
		"CC BY 4.0, for non-commercial use only":                                                           "all-rights-reserved?",
		"Each chapter is licensed under CC BY 4.0":                                                         "by",
		"All rights reserved other than those granted under the Creative Commons Attribution 4.0 License.": "by",
		"Except as permitted by CC BY-NC 4.0, all rights reserved":                                         "by-nc",
		"All rights reserved except as permitted by law. Cover: CC BY 4.0":                                 "all-rights-reserved?",
		"© 2018 Ada": "",
	} {
		r := ReadRights(strings.Split(statements, "|")...)
		got := r.License.Code
		if r.Doubt != "" {
			got += "?"
		}
		assert.Equal(t, want, got, statements)
	}
}
