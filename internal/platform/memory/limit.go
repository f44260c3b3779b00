package memory

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
)

const (
	// Least is the smallest limit under which a server is of use.
	Least = 256 << 20
	// idle is what a server holds while it answers small requests: its code, connections and buffers.
	idle = 64 << 20
	// unknownMachine stands for a machine that does not say how much it has.
	unknownMachine = 4 << 30
)

// Limit keeps the process to about total bytes, of which its caches may hold the given part.
// It makes the process's budget from what is left, and sets the runtime's soft limit.
func Limit(total, caches int64) *Budget {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(total - total/16) // the runtime does not count the program's code
	}
	// Near its limit the runtime collects ever more often, so an eighth is left for garbage.
	b := New(total - total/8 - idle - caches)
	process.Store(b)
	return b
}

// collectBefore frees the garbage of earlier work if a large share would not fit beside it.
// The runtime would start to do so only after the allocation.
func collectBefore(bytes int64) {
	const large = 32 << 20
	if bytes < large {
		return
	}
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	if metrics.Read(heap); int64(heap[0].Value.Uint64())+bytes > debug.SetMemoryLimit(-1) {
		runtime.GC()
	}
}

// Default is the limit for a server that is given none. It leaves a third of what the
// cgroup or the machine has to PostgreSQL, Chromium and the kernel's cache.
func Default() int64 { return max(Least, available(os.DirFS("/"))/3*2>>20<<20) }

// available is the least of the machine's memory and the limits of the process's cgroups.
func available(root fs.FS) int64 {
	least := int64(unknownMachine)
	info, _ := fs.ReadFile(root, "proc/meminfo")
	var kilobytes int64
	if _, err := fmt.Sscanf(string(info), "MemTotal: %d kB", &kilobytes); err == nil {
		least = kilobytes << 10
	}
	for _, name := range limitFiles(root) {
		text, _ := fs.ReadFile(root, name)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil { // else "max", or no such file
			least = min(least, limit)
		}
	}
	return least
}

// limitFiles lists where cgroups v1 and v2 may limit the process. The limits of all
// parents hold too, and in a container the root of the mount is the process's own group.
func limitFiles(root fs.FS) (names []string) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, files := "sys/fs/cgroup", []string{"memory.max", "memory.high"}
		if strings.Contains(controllers, "memory") {
			mount, files = "sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			for _, file := range files {
				names = append(names, path.Join(mount, group, file))
			}
			if group == "/" {
				break
			}
		}
	}
	return names
}
