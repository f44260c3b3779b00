package translit

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Convert writes text in another scheme. What is no letter stays as it is.
func Convert(text string, from, to Scheme, language Language) string {
	return Read(text, from, language).Write(to, language)
}

// Write puts a separator where two letters would read as one: "pra:uga" in
// ISO 15919, "praüga" in IAST, and else "pra_uga". The result is composed (NFC).
func (text Text) Write(scheme Scheme, language Language) string {
	if scheme == Deva {
		return text.devanagari()
	}
	t := tableOf(scheme, language)
	var out strings.Builder
	apart := false
	for i, token := range text {
		if token.Letter == 0 {
			out.WriteString(other(token.Other, scheme))
			continue
		}
		out.WriteString(separated(t.write[token.Letter], apart, scheme))
		following := text[i+1:]
		if len(following) > 0 && isAccent(following[0].Other) {
			following = following[1:]
		}
		apart = t.isAmbiguous(token.Letter, t.spellStart(following))
	}
	return norm.NFC.String(out.String())
}

func separated(spelling string, apart bool, scheme Scheme) string {
	switch {
	case !apart:
		return spelling
	case scheme == ISO:
		return ":" + spelling
	case scheme == IAST && (spelling == "i" || spelling == "u"):
		return spelling + "\u0308"
	}
	return "_" + spelling
}

// other drops the accents that a scheme cannot show.
func other(r rune, scheme Scheme) string {
	if !isAccent(r) || r != low && r != circumflex && (scheme == ISO || scheme == IAST) {
		return string(r)
	}
	for mark, accent := range slp1Accents {
		if accent == r && scheme == SLP1 {
			return string(mark)
		}
	}
	return ""
}
