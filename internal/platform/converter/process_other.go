//go:build !linux

package converter

import "os/exec"

// dieWithParent has no signal for that here.
func dieWithParent(*exec.Cmd) {}

// limitMemory cannot set the limits of another process here.
func limitMemory(int, int64) error { return nil }
