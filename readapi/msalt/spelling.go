package msalt

import (
	"cmp"

	"pressmark/domain/dictionary"
	"pressmark/internal/text/translit"
	"pressmark/projections/dictionaries"
)

// spelling is how replies write a dictionary's words.
type spelling struct {
	language translit.Language
	scheme   translit.Scheme
}

func (s *Server) spellingOf(d *dictionaries.Dictionary) spelling {
	return spelling{d.Language, cmp.Or(s.Scheme, translit.ISO)}
}

func (s spelling) tag() string { return s.language.Tag(s.scheme) }

// printed has combining accents, as the client takes a precomposed "í" for no vowel.
func (s spelling) printed(stored string) string {
	return translit.Read(stored, translit.ISO, s.language).WriteAccentsApart(s.scheme, s.language)
}

// word is for the form to search by, which has no accents.
func (s spelling) word(stored string) string {
	if s.scheme == translit.ISO {
		return stored
	}
	return s.printed(stored)
}

func (s spelling) article(html string) string { return dictionary.Respell(html, s.printed) }
