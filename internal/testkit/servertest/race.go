package servertest

import (
	"runtime/debug"
	"slices"
)

// Racing holds under `go test -race`. The program is then built with the race
// detector too, and a race in it fails the test. Its memory says nothing then.
func Racing() bool {
	info, _ := debug.ReadBuildInfo()
	return info != nil && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
