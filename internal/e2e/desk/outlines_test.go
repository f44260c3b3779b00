package desk_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/browsertest"
	"pressmark/internal/sample"
	"pressmark/internal/servertest"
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
	s.Get(outline).Is(401)
}
