package app

import (
	"runtime"
	"runtime/debug"
)

// version is the tag or commit that Go found when it built the program.
func version() string {
	built := "v0.0.0-unknown"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		built = info.Main.Version
	}
	return built + " (" + runtime.Version() + ")"
}
