package library_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/domain/library"
)

func TestPropertiesOfAPDF(t *testing.T) {
	for _, placeholder := range []string{"", "Untitled-1", "Microsoft Word - thesis", "main.dvi", "Document1", "_"} {
		assert.Empty(t, library.StatedTitle(placeholder), placeholder)
	}
	for _, title := range []string{"1984", "Documents of the Reformation", "Untitled: The Real Wallis Simpson"} {
		assert.Equal(t, title, library.StatedTitle(title))
	}
	for property, want := range map[string]string{
		"Wilbur, Joshua": "Wilbur, Joshua", "Ann Lee, Bo Li, and Cy Wu": "Ann Lee|Bo Li|Cy Wu", "Lee, Ann; Li, Bo": "Lee, Ann|Li, Bo",
		"Le Guin, Ursula K.": "Le Guin, Ursula K.", "Administrator": "", "": "",
	} {
		assert.Equal(t, want, strings.Join(library.StatedAuthors(property), "|"))
	}
}

func TestFindImprint(t *testing.T) {
	imprint := "© 2014\nISBN: 978-3-944675-47-3 ISBN (print) 0-306-40615-2 ISBN 978-3-944675-47-4"
	assert.Equal(t, library.Imprint{Page: 3, Rights: imprint, ISBNs: []string{"9783944675473", "0306406152"}},
		library.FindImprint([]string{"Also: ISBN 978-0-306-40615-7", "Photo © Ann", imprint}))
	assert.Zero(t, library.FindImprint(append(make([]string, 10), imprint)))
}
