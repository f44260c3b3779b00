// Package manual_test checks the manual and the API description against the built program.
package manual_test

import (
	"testing"

	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
)
