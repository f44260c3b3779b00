//go:build unix && !linux

package chromium

import "syscall"

// dieWithParent has no signal for that here. The browser ends when it finds its pipe closed.
func dieWithParent(*syscall.SysProcAttr) {}
