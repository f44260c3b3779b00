package backup_test

import (
	"bytes"
	"image"
	"image/jpeg"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestABadBackupIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	t.Parallel()
	whole, err := os.ReadFile(storedBackup)
	require.NoError(t, err)
	var page bytes.Buffer // the first scan in that backup
	require.NoError(t, jpeg.Encode(&page, image.NewGray(image.Rect(0, 0, 41, 60)), nil))
	scan := page.Bytes()
	flipped := bytes.Clone(whole)
	flipped[bytes.Index(whole, scan)+len(scan)/2] ^= 1
	for reason, content := range map[string][]byte{
		"is cut off": whole[:len(whole)-1],
		"is damaged: blobs/" + string(blob.Sum(scan)): flipped,
		"is cut off, or is not a backup: it has no":   book("A book", "It is a zip file too."),
	} {
		dir := t.TempDir()
		file, at := filepath.Join(dir, "bad.zip"), storage{data: filepath.Join(dir, "data")}
		require.NoError(t, os.WriteFile(file, content, 0o600))
		require.Contains(t, at.refuse(t, "restore", file), file+" "+reason)
		require.Contains(t, at.refuse(t, "verify", file), file+" "+reason)
		require.NoDirExists(t, at.data)
	}
}

// stalledBackup starts a backup into a pipe, and lets it go on only when finish is called.
func stalledBackup(t *testing.T, at storage) (finish func() (file string)) {
	cmd := servertest.Command(t, slices.Concat([]string{"backup", "-"}, at.flags())...)
	var errs, whole bytes.Buffer
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	cmd.Stderr = &errs
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Process.Kill() })
	_, err = io.CopyN(&whole, out, 1)
	require.NoError(t, err)
	return func() string {
		_, err = io.Copy(&whole, out)
		require.NoError(t, err)
		require.NoError(t, cmd.Wait(), errs.String())
		file := filepath.Join(t.TempDir(), "press.zip")
		require.NoError(t, os.WriteFile(file, whole.Bytes(), 0o600))
		return file
	}
}

// bulky is a file that no pipe holds, and whose blob is among the first in a backup.
func bulky() []byte {
	for n := 0; ; n++ {
		pdf := append([]byte("%PDF-1.4\n%"+strconv.Itoa(n)), bytes.Repeat([]byte("\n%%EOF\n"), 200_000)...)
		if blob.Sum(pdf) < "1" {
			return pdf
		}
	}
}

func TestABackupDuringWritesAndAPurgeIsOfOneMoment(t *testing.T) {
	for name, place := range map[string]func(*testing.T) storage{"PostgreSQL": inPostgres, "EventStoreDB": inEventStore} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			at, to, epub := place(t), inPostgres(t), book("Doomed", purgedText)
			s := at.serve(t)
			s.Admin.Send("bulky.pdf", bulky(), "title", "Bulky", "language", "en").Field("state", done)
			doomed := publish(s.Admin, epub)
			s.Idle()

			finish := stalledBackup(t, at)
			later := publish(s.Vetted("late", "g:publishers"), book("Later", "After the moment."))
			s.Admin.Put("/withdrawals/"+doomed, object{"reason": "A claim.", "purge": true}).Is(200)
			s.Until("/readyz", func(r servertest.Reply) bool { return r.At("jobs.purge.failing").Int() > 0 })
			require.FileExists(t, at.blobFile(blob.Sum(epub)), "the purge waits")
			file := finish()
			s.Idle()
			require.NoFileExists(t, at.blobFile(blob.Sum(epub)))

			require.Zero(t, to.run(t, "restore", file).Get("purged").Int())
			to.keepKey(t, s)
			restored := to.serve(t)
			page := restored.Follow("/contents/" + doomed + ".json").Is(200).Str("tree.contents.0.id")
			restored.Follow("/contents/" + page + ".json").Is(200).Has(purgedText)
			restored.Get("/contents/" + later).Is(404)
			restored.Admin.Get("/users/late").Is(404)
		})
	}
}

func TestWorkThatWasUnderWayIsFinishedAfterARestore(t *testing.T) {
	t.Parallel()
	at, to := inPostgres(t), inEventStore(t)
	s := at.serve(t, "--roles", "api,projector")
	id := publish(s.Admin, book("Tides", "The sea comes in."))
	s.Until("/readyz", func(r servertest.Reply) bool { return r.At("jobs.export.queued").Int() > 0 })
	pgtest.Connect(t, at.database).MustExec(`UPDATE jobs SET claim = gen_random_uuid(), lease_until = now() + '1 day', run_at = now() + '1 day'`)

	to.run(t, "restore", at.backUp(t))
	restored := to.serve(t, "--renew-admin")
	restored.Idle()
	restored.Follow("/exports/" + id + "@1.1.epub").Is(200)
}
