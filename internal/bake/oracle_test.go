package bake_test

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
)

// python runs Python with cnx-easybake on its path, or skips the test.
func python(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(cmp.Or(os.Getenv("PRESSMARK_TEST_PYTHON"), "/usr/bin/python3"), args...)
	cmd.Env = append(os.Environ(), "PYTHONUTF8=1", "PYTHONPATH="+corpus.From(t, "PRESSMARK_TEST_EASYBAKE"))
	return cmd
}

// oracle is a running cnx-easybake.
type oracle struct {
	folder   string
	requests io.Writer
	answers  *bufio.Scanner
}

func startOracle(t *testing.T) *oracle {
	t.Helper()
	cmd := python(t, filepath.Join("testdata", "oracle.py"))
	cmd.Stderr = os.Stderr
	requests, err := cmd.StdinPipe()
	require.NoError(t, err)
	answers, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { require.NoError(t, errors.Join(requests.Close(), cmd.Wait())) })
	return &oracle{t.TempDir(), requests, bufio.NewScanner(answers)}
}

func (o *oracle) run(t *testing.T, source, document []byte) ([]byte, error) {
	t.Helper()
	css, in, out := filepath.Join(o.folder, "css"), filepath.Join(o.folder, "in"), filepath.Join(o.folder, "out")
	require.NoError(t, errors.Join(os.WriteFile(css, source, 0o600), os.WriteFile(in, document, 0o600)))
	fmt.Fprintf(o.requests, "%s\t%s\t%s\n", css, in, out)
	require.True(t, o.answers.Scan(), "cnx-easybake stopped")
	if answer := o.answers.Text(); answer != "ok" {
		return nil, errors.New(answer)
	}
	return read(t, out), nil
}

// cached keeps outputs in the user's cache folder, as each takes seconds.
func (o *oracle) cached(t *testing.T, source, document []byte) []byte {
	t.Helper()
	cache, err := os.UserCacheDir()
	require.NoError(t, err)
	path := filepath.Join(cache, "pressmark-test", "easybake", fmt.Sprintf("%x", sha256.Sum256(slices.Concat(source, document))))
	if baked, err := os.ReadFile(path); err == nil {
		return baked
	}
	baked, err := o.run(t, source, document)
	require.NoError(t, err)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path+".part", baked, 0o600))
	require.NoError(t, os.Rename(path+".part", path))
	return baked
}

func TestProductionRecipesBakeAsInEasybake(t *testing.T) {
	document := read(t, corpus.Path(t, "baking", "books", "statistics-ch1-2.raw.xhtml.gz"))
	paths, err := filepath.Glob(corpus.Recipe(t, "[^_]*.css"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	original := startOracle(t)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			source := read(t, path)
			requireBakes(t, source, document, original.cached(t, source, document))
		})
	}
}
