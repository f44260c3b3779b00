package zipfile

import (
	"archive/zip"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/unicode/norm"
)

// codePages are those in which zip programs write names without saying so.
// The first is the format's own.
var codePages = []encoding.Encoding{
	charmap.CodePage437, charmap.CodePage850, charmap.Windows1252, charmap.CodePage852, charmap.Windows1250,
	charmap.CodePage866, charmap.Windows1251, charmap.Macintosh,
	japanese.ShiftJIS, simplifiedchinese.GBK, traditionalchinese.Big5, korean.EUCKR,
}

// spellings lists the possible decodings of an entry's name. Nothing is guessed: the name
// that another file asks for decides among them.
func spellings(f *zip.File) []string {
	if utf8.ValidString(f.Name) {
		return []string{slashed(f.Name)}
	}
	var names []string
	for _, page := range codePages {
		if name, err := page.NewDecoder().String(f.Name); err == nil {
			names = append(names, slashed(name))
		}
	}
	return names
}

func slashed(name string) string { return strings.ReplaceAll(name, `\`, "/") }

func fold(name string) string { return cases.Fold().String(norm.NFC.String(name)) }

var absolute = regexp.MustCompile(`^(/.|[A-Za-z]:/)`)

func escapes(name string) bool {
	return absolute.MatchString(name) || strings.Contains(name, "\x00") || slices.Contains(strings.Split(name, "/"), "..")
}

func isMacMetadata(name string) bool {
	base := path.Base(name)
	return strings.Contains("/"+name, "/__MACOSX/") || base == ".DS_Store" || strings.HasPrefix(base, "._")
}
