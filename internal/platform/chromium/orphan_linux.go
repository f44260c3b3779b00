package chromium

import "syscall"

// dieWithParent keeps the browser of a killed server from printing on, into a folder that is swept.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
