//go:build !unix

package chromium

import "os/exec"

// killWithChildren has no process groups here. The children end with the browser.
func killWithChildren(*exec.Cmd) {}
