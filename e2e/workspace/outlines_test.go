package workspace_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

func TestAnUploadKeepsAStatusThatTheFormCannotSet(t *testing.T) {
	s := start(t)
	s.User("root", "g:administrators")
	_, stderr, err := servertest.Run(t, "catalog", "import", saved(t, "volume.trig", []byte(sample.VolumeRecords)), "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, stderr)
	s.Admin.With("Content-Type", "text/csv").Put("/outline/csv/"+sample.VolumeScans, sample.VolumeOutline).Is(201)
	outline := strings.Replace("/"+sample.VolumeScans, ":W", ":O", 1)
	s.Admin.With("Content-Type", "text/turtle").Put(outline, strings.Replace(s.Get(outline).Body, "StatusReleased", "StatusHidden", 1)).Is(200)
	s.Get(outline).Is(401)

	b := visit(browsertest.Open(t, s.URL), "root", "/records/"+sample.VolumeScans+"/outline")
	b.Choose(saved(t, "outline.csv", []byte(sample.VolumeOutline+",X,,T,Index@en,,,,,,,3,3,1,1\n"))).Press("Upload the outline").Shows("Saved.")
	s.Admin.Get(outline).Has("Index", "StatusHidden")
	s.Session("root").Get("/records"+outline+"/outline").Is(200).Has("Upload the outline", "Index@en")
	s.Get(outline).Is(401)
}

func TestAnOutlineIsFoundByAnyOfItsRecords(t *testing.T) {
	s := start(t)
	s.User("root", "g:administrators")
	const records = `@prefix bdr: <http://purl.bdrc.io/resource/> . @prefix bdo: <http://purl.bdrc.io/ontology/core/> .
		@prefix bda: <http://purl.bdrc.io/admindata/> . @prefix adm: <http://purl.bdrc.io/ontology/admin/> . @prefix bdg: <http://purl.bdrc.io/graph/> .
		bdg:MW1 { bdr:MW1 a bdo:Instance ; bdo:instanceHasReproduction bdr:IE1, bdr:W1 . bda:MW1 adm:adminAbout bdr:MW1 ; adm:status bda:StatusReleased . }
		bdg:O1 { bdr:O1 a bdo:Outline ; bdo:outlineOf bdr:MW1 . bdr:MW1 bdo:hasOutline bdr:O1 . bda:O1 adm:adminAbout bdr:O1 ; adm:status bda:StatusReleased . }
		bdg:L1 { bdr:L1 a bdo:Lineage . bda:L1 adm:adminAbout bdr:L1 ; adm:status bda:StatusReleased . }
		bdg:O2 { bdr:O2 a bdo:Outline ; bdo:outlineOf bdr:MW1 . bda:O2 adm:adminAbout bdr:O2 ; adm:status bda:StatusEditing . }`
	_, stderr, err := servertest.Run(t, "catalog", "import", saved(t, "records.trig", []byte(records)), "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, stderr)
	root := s.Session("root")
	for _, id := range []string{"W1", "MW1", "O1"} {
		root.Get("/records/bdr:"+id+"/outline").Is(200).Has("Upload the outline", "bdr:W1")
	}
	root.Get("/records/bdr:MW1").Has(`href="/records/bdr:MW1/outline"`, `href="/records/bdr:MW1/edit"`)
	root.Get("/records/bdr:L1").Is(200).Lacks("/edit") // it has no shape
	s.Get("/records/bdr:O1").Is(200).Has(`href="/records/bdr:MW1"`).Lacks("hasOutline")
	root.Get("/records/bdr:O2/outline").Is(409).Has("not the outline in use")
	root.Get("/records/bdr:P1/outline").Is(404)
}

func TestAnUploadNeverUndoesWhatCameAfterItsDownload(t *testing.T) {
	s := start(t)
	s.User("ed", "g:editors")
	_, stderr, err := servertest.Run(t, "catalog", "import", saved(t, "volume.trig", []byte(sample.VolumeRecords)), "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, stderr)
	sheet, other := "/outline/csv/"+sample.VolumeScans, s.Admin.With("Content-Type", "text/csv")
	b := visit(browsertest.Open(t, s.URL), "ed", "/records/"+sample.VolumeScans+"/outline")
	download := func() string {
		return s.Get(browsertest.Eval[string](b.Reach("Download the CSV"), "document.activeElement.href")).Is(200).Body
	}
	upload := func(csv string) *tab {
		return b.Choose(saved(t, "renamed.csv", []byte(csv))).Press("Upload the outline")
	}
	row := func(label string) string { return ",X,,,,T," + label + "@en,,,,,,,,,,,\n" }
	const refused = "the outline has changed since you began"

	empty := download()
	other.Put(sheet, empty+row("Theirs")).Is(201)
	other.Put(sheet, empty+row("Late")).Is(412).Has("since this file was downloaded")
	upload(sample.VolumeOutline).Shows(refused)
	b.Go(b.Path())
	upload(empty+row("Mine")).Shows(refused, "Theirs").Accessible("outline-changed")

	first := download()
	other.With("X-Outline-Attribution", "by%20them").Put(sheet, first+row("More")).Is(200)
	b.Go(b.Path())
	upload(first + row("Mine")).Shows(refused)
	s.Get(browsertest.Eval[string](b.Reach("See what has changed"), "document.activeElement.href")).Is(200).Has("More")
	s.Get(sheet).Has("Theirs", "More").Lacks("Mine")

	b.Reach("Replace the outline all the same").Keys(" ")
	upload(first + row("Mine")).Shows("Saved.")
	s.Get(sheet).Has("Theirs", "Mine").Lacks("More").Sends("X-Outline-Attribution", `"by%20them"`)
	browsertest.Eval[string](b, `document.querySelector("[name=attribution]").value = ""`)
	upload(first + row("Mended")).Shows("Saved.")
	s.Get(sheet).Has("Mended").Sends("X-Outline-Attribution", "")

	part := "/records/" + s.Get("/outline/tree/"+sample.VolumeScans).Str("parts.0.id")
	b.Go(part).Press("Edit the outline").Shows("Mended@en")
	b.Go(part + "/edit").Shows("Mended@en")
}
