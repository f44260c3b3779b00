package manuscript

import (
	"slices"
	"strings"
)

// label is what a cross-reference calls something. Its word is English.
type label struct{ word, number string }

var translatedWords = []string{"Chapter", "Appendix", "Section", "Figure", "Table", "Equation"}

// translations has the translatedWords in each language.
var translations = map[string][]string{
	"de": {"Kapitel", "Anhang", "Abschnitt", "Abbildung", "Tabelle", "Gleichung"},
	"es": {"Capítulo", "Apéndice", "Sección", "Figura", "Tabla", "Ecuación"},
	"fr": {"Chapitre", "Annexe", "Section", "Figure", "Tableau", "Équation"},
	"it": {"Capitolo", "Appendice", "Sezione", "Figura", "Tabella", "Equazione"},
	"nl": {"Hoofdstuk", "Bijlage", "Paragraaf", "Figuur", "Tabel", "Vergelijking"},
	"pl": {"Rozdział", "Dodatek", "Sekcja", "Rysunek", "Tabela", "Równanie"},
	"pt": {"Capítulo", "Apêndice", "Seção", "Figura", "Tabela", "Equação"},
	"ru": {"Глава", "Приложение", "Раздел", "Рисунок", "Таблица", "Уравнение"},
}

// wordFor is a label's word in the book's language, or else in English.
func (n *numbering) wordFor(l label) string {
	language, _, _ := strings.Cut(n.language, "-")
	if words, at := translations[strings.ToLower(language)], slices.Index(translatedWords, l.word); words != nil && at >= 0 {
		return words[at]
	}
	return l.word
}

func (n *numbering) textOf(l label) string { return strings.TrimSpace(n.wordFor(l) + " " + l.number) }
