package collate_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/domain/recipe/builtin"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
)

func textbook(t *testing.T) string {
	require.Contains(t, builtin.Names(), "textbook")
	source, found := builtin.Recipe("textbook")
	require.True(t, found)
	return string(source)
}

// textOf is the plain text of the first baked page with this title.
func (f *fixture) textOf(baked content.Bake, title string) string {
	i := slices.IndexFunc(baked.Pages, func(page content.BakedPage) bool { return page.Title == title })
	require.GreaterOrEqual(f.t, i, 0, title)
	return markup.Text(f.markupOf(baked.Pages[i]))
}

func TestTextbookBakesTheSample(t *testing.T) {
	epub, err := sample.Textbook()
	require.NoError(t, err)
	f := publish(t, epub)
	baked := f.bake(textbook(t))
	require.Equal(t, []string{
		"Preface",
		"Chapter 1 Describing Motion", "1.1 Speed and Velocity", "1.2 Acceleration", "Key Terms", "Summary",
		"Chapter 2 Forces", "2.1 Newton’s Laws", "2.2 Weight and Friction", "Key Terms", "Summary",
		"Chapter 3 Energy", "3.1 Work and Kinetic Energy", "3.2 Conservation of Energy", "Key Terms", "Summary",
		"Appendix A Units and Symbols",
		"Answer Key", "Answers for Chapter 1", "Answers for Chapter 2", "Answers for Chapter 3",
		"Index",
	}, outline(baked.Contents))
	require.Equal(t, `<span class="os-number"><span class="os-part-text">Chapter </span>1</span>`+
		`<span class="os-divider"> </span><span class="os-text">Describing Motion</span>`, baked.Contents[1].Title)
	for title, want := range map[string]string{
		"Preface":               "starting in Section 1.1",
		"Acceleration":          "Figure 1.2 The area under",
		"Weight and Friction":   "Example 2.2 The crate in Figure 2.1 is sliding",
		"Newton’s Laws":         "Exercise 2.1 The car in Example 1.2 has",
		"Units and Symbols":     "Table A.1 Quantities",
		"Key Terms":             "Key Terms acceleration the change of velocity per unit of time displacement",
		"Summary":               "Summary 1.1 Speed and Velocity Displacement is",
		"Answers for Chapter 3": "Exercise 3.4",
		"Index":                 "Index A acceleration, Section 1.2, Section 2.1 C coefficient of friction",
	} {
		require.Contains(t, f.textOf(baked, title), want)
	}
	f.requireLiveLinks(baked)
}

func TestTextbookTakesAnyShapeOfTree(t *testing.T) {
	page := func(title, body string) epubtest.Node { return epubtest.Page("", title, body) }
	const exercise = `<div data-type="exercise"><div data-type="problem">Why?</div><div data-type="solution">Because.</div></div>`
	f := publish(t, cnx(
		page("Loose", exercise+`<figure><figure/></figure>`),
		epubtest.Chapter("Unit",
			page("Opening", `<div data-type="chapter"><div data-type="page"><div data-type="composite-page" data-title="x"/></div></div>`),
			epubtest.Chapter("Group", epubtest.Chapter("Same", page("Deep", exercise))),
			epubtest.Chapter("Same", page("A", `<div data-type="glossary"><dl><dt>a</dt></dl></div>`)),
			epubtest.Chapter("Same", page("B", `<div data-type="glossary"><dl><dt>b</dt></dl></div>`)),
		),
	))
	baked := f.bake(textbook(t))
	require.Equal(t, []string{
		"Loose", "Unit 1 Unit", "Opening", "Group", "Chapter 1 Same", "1.1 Deep",
		"Chapter 2 Same", "2.1 A", "Key Terms", "Chapter 3 Same", "3.1 B", "Key Terms", "Answer Key", "Answers for Chapter 1",
	}, outline(baked.Contents))
	require.Contains(t, f.textOf(baked, "Loose"), "Exercise 1 Why? Solution Because. Figure 1")
}

func TestTextbookBakesStatistics(t *testing.T) {
	f := statistics(t, "statistics.epub")
	baked := f.bake(textbook(t))
	titles := strings.Join(outline(baked.Contents), "|")
	require.Contains(t, titles, "Preface|Chapter 1 Sampling and Data|Introduction|1.1 Definitions of Statistics")
	require.Equal(t, 13, strings.Count(titles, "|Key Terms|Summary|"))
	require.Contains(t, titles, "|Answers for Chapter 13|Index")
	require.Contains(t, f.textOf(baked, "Index"), "central limit theorem, Chapter 7, Section 7.1, Section 7.3, Section 9.5 central")
	require.Contains(t, f.textOf(baked, "Index"), " data, Section 1.1 degrees")
	for _, page := range baked.Pages {
		require.NotContains(t, f.markupOf(page), "[link]")
	}
	f.requireLiveLinks(baked)
}

func TestTextbookLosesNoPageOfOrdinaryBooks(t *testing.T) {
	for _, name := range []string{"alice-epub2", "childrens-literature", "kusamakura-japanese", "moby-dick", "regime-arabic-rtl"} {
		f := publish(t, read(t, corpus.Path(t, "books", name+".epub")))
		baked, _, err := f.try(textbook(t))
		require.NoError(t, err, name)
		require.Len(t, baked.Pages, len(f.pages), name)
	}
}
