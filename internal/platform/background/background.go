// Package background runs long computations at a lower priority than requests.
//
// Go gives no goroutine priority: while such work fills its processors, a request
// waits up to 10 ms at each step. So the work gets threads that the kernel readily
// preempts, and the runtime gets spare processors for everything else.
package background

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

// Cores is how many processors the program was given.
var Cores = runtime.GOMAXPROCS(0)

// Do runs work on a thread of low priority, and waits for it.
func Do(work func() error) (err error) {
	defer spare.borrow()()
	wait := Start(func() {
		runtime.LockOSThread() // for good, since only root can raise its priority again
		lowerThread()
		err = work()
	})
	wait()
	return err
}

// Start runs work in a goroutine, at the usual priority. The first wait rethrows
// a panic, with its stack, so that the caller can recover and the process lives.
func Start(work func()) (wait func()) {
	panicked := make(chan any, 1)
	go func() {
		defer func() {
			if caught := recover(); caught != nil {
				panicked <- fmt.Sprintf("%v\n%s", caught, debug.Stack())
			}
			close(panicked)
		}()
		work()
	}()
	return func() {
		if caught := <-panicked; caught != nil {
			panic(caught)
		}
	}
}

// keepSpare is how long an unused processor is kept, since changing GOMAXPROCS stops the world.
const keepSpare = 2 * time.Second

// processors adds one to the runtime for each thread of low priority.
type processors struct {
	mu          sync.Mutex
	used, added int
	release     *time.Timer
}

var spare processors

func (p *processors) borrow() (giveBack func()) {
	if Cores != runtime.NumCPU() { // a quota or a setting, which more threads would overrun
		return func() {}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.used++; p.used > p.added {
		p.added = p.used
		runtime.GOMAXPROCS(Cores + p.added)
	}
	return p.giveBack
}

func (p *processors) giveBack() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.used--
	if p.release == nil {
		p.release = time.AfterFunc(keepSpare, p.dropUnused)
	}
	p.release.Reset(keepSpare)
}

func (p *processors) dropUnused() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.added = p.used
	runtime.GOMAXPROCS(Cores + p.added)
}
