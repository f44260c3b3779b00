package manuscripts_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/text/encoding/unicode"

	"pressmark/domain/content"
	"pressmark/internal/testkit/epubtest"
)

const bibtex = `@book{darwin, author = {Darwin, George}, title = {The Tides}, year = 1898}
@book{unused, author = {Airy, George}, title = {Tides and Waves}, year = 1845}`

func TestAFolderOfMarkdown(t *testing.T) {
	t.Parallel()
	b := read(t, files{
		"tides/README.md":    "# How to build",
		"tides/metadata.yml": "title: Tides\nsubtitle: A Primer\nauthor: [{name: Ada}, Ben]\nlicense: CC BY 4.0\ndate: 2020\ntheme: blue\n",
		"tides/refs.bib":     bibtex,
		"tides/img/Moon.PNG": epubtest.PNG(1),
		"tides/data.csv":     "headword,article\ndeva,god\n",
		"tides/text/2-moon.md": "# Moon\n\nIt pulls[^1] [@darwin; @nobody]. <!-- to do -->\n\n![The moon](img/moon.png){#fig:moon}\n\n" +
			"#### Phases\n\n$$F = ma$$ {#eq:force}\n\n> [!TIP]\n> Look up.\n\n![Gone](gone.png)\n\n[^1]: Gently.\n",
		"tides/text/10-sun.md": "# Sun\n\nSee @fig:moon, @eq:force, [phases](2-moon.md#phases), [data](../data.csv) and [none](none.md).[^1] $\\nosuch x$\n\n[^1]: Hotly.\n",
	})
	assert.Equal(t, "Moon{Phases}{References} | Sun", b.outline())
	m := b.metadata()
	assert.Equal(t, []any{"Tides: A Primer", []content.Person{{Name: "Ada"}, {Name: "Ben"}}, "by", content.Date("2020")},
		[]any{m.Title, m.Credits[content.Author], m.License.Code, m.Edition.Issued})
	b.shows("Moon", `<figure id="fig:moon">`, `src="FILE"`, "Figure 1.1: ", `<section id="phases"><h2`, "<mi>F</mi>", ">(1.1)<", `data-type="note"`,
		"Darwin 1898", "<em>The Tides</em>", `id="fn1"`, "Gently", "[Gone]").lacks("Moon", "to do", "Airy", "[!TIP]", "Hotly")
	b.shows("Sun", `href="Moon#fig:moon"`, ">Figure 1.1</a>", ">Equation 1.1</a>", `href="Moon#phases"`, `<a href="FILE">data</a>`, `id="fn1"`, "Hotly").lacks("Sun", "Darwin")
	b.warns("metadata.yml: these keys are not read: theme", `text/2-moon.md, line 3: the citation "nobody"`, `text/2-moon.md, line 14: the picture "gone.png"`,
		`text/10-sun.md, line 3: "none.md" leads to nothing`, `text/10-sun.md, line 3: the formula $\nosuch x$`)
}

func TestOneFileIsDividedAtItsHeadingsInAnyEncoding(t *testing.T) {
	t.Parallel()
	const text = "# Marées\n\nAn opening.\n\n## Moon\n\n### Phases\n\nNew.\n\n## Sun\n\n[Back](#phases)\n"
	plain := read(t, files{"tides.md": text}).warns()
	assert.Equal(t, []string{"Marées", "Marées | Moon{Phases} | Sun"}, []string{plain.metadata().Title, plain.outline()})
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
	other := read(t, files{"TIDES.MD": wide})
	assert.Equal(t, plain.page("Sun"), other.page("Sun"))
	assert.Equal(t, plain.Original.Blob, other.Original.Blob)
}

func TestAnMdBook(t *testing.T) {
	t.Parallel()
	b := read(t, files{
		"book.toml": "[book]\ntitle = \"Tides\"\nsrc = \"text\"\n",
		"text/SUMMARY.md": "# Summary\n\n[Welcome](README.md)\n\n# The sky\n\n- [Moon](moon/README.md)\n  - [Its phases](moon/phases.md)\n" +
			"- [Later]()\n- [Lost](lost.md)\n- [Sun](sun.md)\n",
		"text/README.md":      "Read [on](moon/index.html).",
		"text/moon/README.md": "# Moon\n\n[Up](../sun.html#heat) \\\\( x^2 \\\\)",
		"text/moon/phases.md": code("# Phases\n\n´´´rust,ignore\n# fn hidden() {}\n{{#include ../../main.rs:here}}\n´´´\n"),
		"text/sun.md":         "# Sun\n\n## Heat",
		"text/draft.md":       "# Draft",
		"main.rs":             "before\n// ANCHOR: here\nlet tide = 1;\n// ANCHOR_END: here\nafter\n",
	})
	assert.Equal(t, "Welcome | The sky[Moon[Moon | Its phases] | Sun{Heat}]", b.outline())
	b.shows("Welcome", `href="Moon"`).shows("Moon", `href="Sun#heat"`, "<msup>").shows("Its phases", `class="language-rust">let tide = 1;<`)
	b.warns(`text/SUMMARY.md, line 10: it lists "lost.md"`)
}

func TestAQuartoBook(t *testing.T) {
	t.Parallel()
	b := read(t, files{
		"_quarto.yml": "project: {type: book}\nbook:\n  title: Tides\n  chapters:\n    - index.qmd\n    - part: The sky\n      chapters: [moon.qmd]\n" +
			"    - references.qmd\n  appendices: [tables.qmd]\nbibliography: refs.bib\n",
		"refs.bib":  bibtex,
		"index.qmd": code("# Preface {.unnumbered}\n\nSee @sec-moon, @fig-plot, @thm-pull, [Tab. @tbl-heights] and @darwin, not ´@fig-plot´."),
		"moon.qmd": code("---\ntitle: Moon\n---\n\n## Orbit {#sec-moon}\n\n{{< include _note.qmd >}}\n\n´´´{r}\n#| label: fig-plot\n#| fig-cap: A *plot*\nplot(tide)\n´´´\n\n" +
			"´´´{r}\n#| include: false\nsecret()\n´´´\n\n::: {#thm-pull}\n## Pull\nIt pulls.\n:::\n\n::: {.content-visible when-format=\"pdf\"}\nOn paper.\n:::\n"),
		"_note.qmd":      "::: callout-warning\nMind the tide.\n:::\n",
		"references.qmd": "# References {-}\n\n::: {#refs}\n:::\n",
		"tables.qmd":     "# Tables\n\n| a |\n|---|\n| 1 |\n\n: Heights {#tbl-heights}\n",
		"figure.pdf":     "%PDF-1.7\n",
		"docs/old.epub":  string(epubtest.Ordinary{Spine: []epubtest.Item{{Title: "Old"}}}.Bytes()),
	})
	assert.Equal(t, "Preface | The sky[Moon{Orbit}] | References | Tables", b.outline())
	b.shows("Preface", ">Section 1.1</a>", ">Figure 1.1</a>", ">Theorem 1.1</a>", `Tab. <a href="Tables#tbl-heights">A.1</a>`, `href="References#ref-darwin"`, "<code>@fig-plot</code>")
	b.shows("Moon", "Mind the tide", ">Warning</div>", "plot(tide)", "A <em>plot</em>", "Theorem 1.1 </span>Pull").lacks("Moon", "secret", "On paper", "#|")
	b.shows("References", "The Tides").warns("moon.qmd, line 9: code is shown and never run")
}

func TestABookdownBook(t *testing.T) {
	t.Parallel()
	b := read(t, files{
		"index.Rmd": code("---\ntitle: Tides\ndate: \"´r Sys.Date()´\"\nsite: bookdown::bookdown_site\n---\n\n# Preface {-}\n\nFigure \\@ref(fig:moon), \\@ref(eq:pull), [Sun]."),
		"01-moon.Rmd": code("# (PART) The sky {-}\n\n# Moon\n\n(ref:cap) The *moon*\n\n´´´{r moon, fig.cap='(ref:cap)', echo=FALSE}\nknitr::include_graphics(\"moon.png\")\n´´´\n\n" +
			"\\begin{equation}\nF = ma (\\#eq:pull)\n\\end{equation}\n"),
		"02-more.Rmd": "## Phases",
		"03-sun.Rmd":  "# (APPENDIX) Appendix {-}\n\n# Sun",
		"moon.png":    epubtest.PNG(1),
	})
	assert.Equal(t, "Preface | The sky[Moon{Phases}] | Sun", b.outline())
	b.shows("Preface", `class="autogenerated-content">Figure 1.1</a>`, `href="Moon#eq:pull">1.1</a>`, `href="Sun"`)
	b.shows("Moon", `src="FILE"`, "The <em>moon</em>").lacks("Moon", "knitr").shows("Sun", `data-division="appendix"`).warns()
}

func TestAJupyterBook(t *testing.T) {
	t.Parallel()
	b := read(t, files{
		"_config.yml": "title: Tides\nauthor: Ada\nbibtex_bibfiles: [refs.bib]\n",
		"_toc.yml":    "format: jb-book\nroot: intro\nchapters:\n- file: moon\n  sections:\n  - file: data\n",
		"refs.bib":    bibtex,
		"heights.csv": "headword,article\ndeva,god\n",
		"intro.md":    code("# Welcome\n\n% a comment\n{numref}´moon-fig´, {ref}´orbit´, {doc}´data´, {eq}´pull´, {cite:p}´darwin´.\n\n´´´{youtube} abc\n´´´\n"),
		"moon.md": code("# Moon\n\n(orbit)=\n## Its orbit\n\n´´´{figure} moon.png\n:name: moon-fig\n\nThe moon\n´´´\n\n´´´´{note}\n´´´{math}\n:label: pull\nF = ma\n´´´\n´´´´\n\n" +
			":::{list-table} Heights\n:header-rows: 1\n\n* - Port\n  - Metres\n* - Dover\n  - 6\n:::\n"),
		"moon.png": epubtest.PNG(1),
		"data.ipynb": `{"metadata": {"kernelspec": {"language": "python"}}, "cells": [{"cell_type": "markdown", "source": ["# Data\n", "Text"]},
			{"cell_type": "code", "source": "print(6 * 7)", "outputs": [{"text": ["42\n"]}, {"data": {"image/svg+xml": "<svg xmlns='http://www.w3.org/2000/svg'/>"}}]},
			{"cell_type": "code", "source": "secret()", "metadata": {"tags": ["remove-cell"]}}]}`,
	})
	assert.Equal(t, "Welcome{References} | Moon[Moon{Its orbit} | Data]", b.outline())
	b.shows("Welcome", ">Figure 1.1</a>", `href="Moon#orbit">Its orbit</a>`, `href="Data">Data</a>`, ">(1.1)</a>", "Darwin 1898").lacks("Welcome", "a comment")
	b.shows("Moon", `data-type="note"`, "<mi>F</mi>", "<caption>Heights</caption>", "<th>Port</th>", "<td>6</td>")
	b.shows("Data", "print(6 * 7)", ">42<", `src="FILE"`).lacks("Data", "secret").warns("intro.md, line 6: the directive {youtube}")
}

func TestMacrosAndLabelsOfJupyterBook2(t *testing.T) {
	t.Parallel()
	read(t, files{
		"myst.yml": "project:\n  title: Sets\n  math:\n    \\R: {macro: '\\mathbb{R}'}\n    '\\Co': '#1^c'\n  toc: [{file: sets.md}]\n",
		"sets.md":  code("# Sets\n\n(line)=\n$ \\Co{\\R} $ costs $5 or $6, by @law and [this](#line).\n\n´´´{prf:theorem}\n:label: law\nIt holds.\n´´´\n"),
	}).shows("Sets", "<msup>", "costs $5 or $6", `href="#law">Theorem 1.1</a>`, `href="#line">this</a>`).warns()
}

func TestChaptersBeforeTheOnlyMainHeading(t *testing.T) {
	t.Parallel()
	b := read(t, files{"book.md": "## Moon\n\nNew.\n\n## Sun\n\nOld.\n\n# References\n\n## Books\n\nNone.\n"})
	assert.Equal(t, "Moon | Sun | References{Books}", b.outline())
}

func TestTheLastHeadingOfBookdownsTemplate(t *testing.T) {
	t.Parallel()
	b := read(t, files{"index.Rmd": "# Moon\n\nNew.\n", "99-references.Rmd": code("´r if (knitr::is_html_output()) '\n# References {-}\n'´\n")})
	assert.Equal(t, "Moon | References", b.warns().outline())
}
