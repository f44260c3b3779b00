package blobgc_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/blob/folder"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/esdblog"
	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/logtest"
)

// site has events whose data is the hash that they name, and no grace.
type site struct {
	blobgc.Collector
	t *testing.T
}

func newSite(t *testing.T) *site {
	log, err := esdblog.New(t.Context(), esdblog.Config{URL: esdbtest.URL(t)})
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	blobs, err := folder.New(t.TempDir())
	require.NoError(t, err)
	return &site{t: t, Collector: blobgc.Collector{
		Log: log, Blobs: blobs, Grace: -time.Hour, Progress: func(string, int, int) {},
		Names: func(_ context.Context, e eventlog.Recorded) (hashes []blob.Hash, err error) {
			err = json.Unmarshal(e.Data, &hashes)
			return hashes, err
		},
		Lock: func(context.Context) (blobgc.Lock, error) { return lock{}, nil },
	}}
}

type lock struct{ lost error }

func (l lock) Confirm(context.Context) error { return l.lost }
func (lock) Release()                        {}

func (s *site) put(text string) blob.Hash {
	hash, err := blob.PutBytes(s.t.Context(), s.Blobs, []byte(text))
	require.NoError(s.t, err)
	return hash
}

func (s *site) name(hash blob.Hash, dated time.Duration) {
	e := logtest.Events(1)[0]
	e.Data, e.Time = fmt.Appendf(nil, "[%q]", hash), time.Now().Add(dated)
	_, err := s.Log.Append(s.t.Context(), string(hash), eventlog.NoStream, e)
	require.NoError(s.t, err)
}

func (s *site) requireKept(hashes ...blob.Hash) {
	for _, hash := range hashes {
		_, err := blob.Check(s.t.Context(), s.Blobs, hash)
		require.NoError(s.t, err)
	}
}

func TestABlobThatIsNamedWhileTheCollectorWaitsIsKept(t *testing.T) {
	s := newSite(t)
	named, late, waste := s.put("named"), s.put("late"), s.put("waste")
	s.name(named, time.Hour)
	s.Lock = func(context.Context) (blobgc.Lock, error) {
		s.name(late, time.Hour)
		return lock{}, nil
	}
	collected, err := s.Run(t.Context())
	require.NoError(t, err)
	require.Equal(t, blobgc.Collected{Blobs: []blob.Hash{waste}, Bytes: 5}, collected)
	s.requireKept(named, late)
	_, err = s.Blobs.Open(t.Context(), waste)
	require.ErrorIs(t, err, blob.ErrNotFound)
}

func TestNothingIsRemovedInDoubt(t *testing.T) {
	for name, c := range map[string]struct {
		arrange func(*site)
		refusal string
	}{
		"within the grace":     {arrange: func(s *site) { s.name(s.put("named"), time.Hour); s.Grace = time.Hour }},
		"newer than the log":   {arrange: func(s *site) { s.name(s.put("named"), -time.Hour) }},
		"another site's blobs": {func(s *site) { s.name(blob.Sum(nil), time.Hour) }, "another site's"},
		"a lost lock": {func(s *site) {
			s.name(s.put("named"), time.Hour)
			s.Lock = func(context.Context) (blobgc.Lock, error) { return lock{lost: errors.New("the lock was lost")}, nil }
		}, "the lock was lost"},
		"a lost manifest": {func(s *site) {
			s.name(s.put("named"), time.Hour)
			s.Names = func(context.Context, eventlog.Recorded) ([]blob.Hash, error) { return nil, blob.ErrDamaged }
		}, "a manifest is lost"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			unnamed := s.put("unnamed")
			c.arrange(s)
			if collected, err := s.Run(t.Context()); c.refusal == "" {
				require.NoError(t, err)
				require.Equal(t, 1, collected.Spared)
			} else {
				require.ErrorContains(t, err, c.refusal)
			}
			s.requireKept(unnamed)
		})
	}
}
