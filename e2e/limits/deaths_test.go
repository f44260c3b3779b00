package limits_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

// fakeBrowser writes a script to stand in for Chromium.
func fakeBrowser(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "browser")
	require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	return path
}

func TestAPrintThatKillsTheServerIsGivenUpUntilItIsRetried(t *testing.T) {
	t.Parallel()
	data, temp, database := t.TempDir(), t.TempDir(), pgtest.URL(t)
	begin := func(browser string) *servertest.Server {
		cmd := servertest.Command(t, "serve", "--database", database, "--chromium", browser)
		cmd.Env = append(cmd.Env, "TMPDIR="+temp)
		return servertest.Launch(t, data, cmd)
	}
	leftovers := func() []string {
		found, _ := filepath.Glob(filepath.Join(temp, "pressmark-*"))
		return found
	}
	marks := t.TempDir()
	hanging := fakeBrowser(t, "touch "+marks+"/$$; exec sleep 60")
	s := begin(hanging)
	book := s.Admin.AcceptAll(s.Admin.Submit(novel("<p>Ebb</p>").Bytes())).Str("books.0")
	s.Idle()
	db, pdf := pgtest.Connect(t, database), "/exports/"+book+".pdf"
	dial(t, s, "GET "+pdf, "", "")
	for deaths := 1; deaths <= 3; deaths++ {
		require.Eventually(t, func() bool { prints, _ := os.ReadDir(marks); return len(prints) == deaths }, time.Minute, 10*time.Millisecond)
		s.Kill()
		require.Len(t, leftovers(), 1, "this print's folder, and no earlier one")
		db.MustExec(`UPDATE jobs SET lease_until = now(), run_at = now()`)
		s = begin(hanging)
	}
	s.Until("/readyz", func(r reply) bool { return r.At("jobs.print.failed").Int() == 1 })
	s.Get("/metrics").Has(`pressmark_jobs{kind="print",state="failed"} 1`)
	s.Get(pdf).Is(404).Has("until an administrator retries")
	s.Admin.Browser().Get("/admin/status").Has(">Failed</span>", book)
	require.Empty(t, leftovers())

	s.Stop()
	s = begin("/no/such/browser")
	retry := fmt.Sprintf("/jobs/%s/retry", s.Admin.Get("/jobs").Field("0.state", "failed").Str("0.id"))
	s.User("ada").Post(retry, nil).Is(403)
	_, stderr, err := servertest.Run(t, "job", "retry", s.Admin.Get("/jobs").Str("0.id"), "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, stderr)
	s.Idle()
	s.Get(pdf).Is(404).Has("/no/such/browser")
	s.Admin.Post(retry, nil).Is(404)
}

func TestAnUploadWhoseJobsAreGivenUpDoesNotLookBusy(t *testing.T) {
	t.Parallel()
	data, database := t.TempDir(), pgtest.URL(t)
	s := servertest.StartOn(t, data, database, "--roles", "api,projector")
	giveUp := func(kind string) {
		s.Until("/readyz", func(r reply) bool { return r.At("jobs." + kind).Exists() })
		s.DB().MustExec(`UPDATE jobs SET unended = array(SELECT gen_random_uuid() FROM generate_series(1, 3)) WHERE kind = $1`, kind)
	}
	book := novel("<p>Ebb</p>").Bytes()
	baked := s.Admin.AcceptAll(s.Admin.Submit(book, "recipe", "textbook")).Str("publication")
	s.Admin.Get("/publications/"+baked).Field("status", "Being baked")
	held := s.Admin.Submit(novel("<p>Flow</p>").Bytes(), "release_at", "2999-01-01").Str("publication")
	giveUp("bake")
	giveUp("advance")
	s.Stop()

	s = servertest.StartOn(t, data, database)
	s.Admin.Until("/publications/"+baked, func(r reply) bool { return r.Str("status") == "Not baked" })
	s.Admin.Browser().Get("/workspace/uploads/" + baked).Has("Baking was given up").Lacks("Mend the recipe")
	s.Admin.Get("/publications/"+held).Field("status", "Stalled")
	s.Admin.Browser().Get("/workspace/uploads/" + held).Has("It needs an administrator")
	for _, id := range s.Admin.Get("/jobs").Strs("#.id") {
		s.Admin.Post("/jobs/"+id+"/retry", nil).Is(202)
	}
	s.Idle()
	s.Admin.Get("/publications/"+baked).Field("status", "Published")
	s.Admin.Get("/publications/" + held).Lacks("Stalled")
}
