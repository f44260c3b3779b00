// Package manual_test holds the manual and the API description against the built program.
package manual_test

import (
	"testing"

	"pressmark/internal/postgres/pgtest"
	"pressmark/internal/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
)

// demo serves one work of each kind.
func demo(t *testing.T) *servertest.Server {
	s := servertest.Launch(t, t.TempDir(), servertest.Command(t, "demo", "--database", pgtest.URL(t)))
	s.NextResult()
	s.Idle()
	return s
}
