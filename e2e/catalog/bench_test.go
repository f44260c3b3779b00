package catalog_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/servertest"
)

func numbered(n, size int, name string) (id, text string) {
	id = fmt.Sprint("P", n)
	return id, person(id, fmt.Sprint(name, " ", n), fmt.Sprint("; bdo:personStudentOf bdr:P", (n*7+1)%size))
}

func filled(b *testing.B, size int) *servertest.Server {
	s, began := servertest.Start(b, "--write-wait", "5m"), time.Now()
	for from := 0; from < size; from += 2000 {
		var records []string
		for n := from; n < from+2000; n++ {
			id, text := numbered(n, size, "Person")
			records = append(records, id, text)
		}
		load(s, records...)
	}
	s.Idle()
	b.Logf("imported %d records in %s", size, time.Since(began).Round(time.Second))
	return s
}

const savesEach = 500

// BenchmarkSaveAtScale alternates saves between a small and a large catalogue,
// so that both meet the same load, and compares their medians.
func BenchmarkSaveAtScale(b *testing.B) {
	sizes := []int{10_000, 100_000}
	servers := []*servertest.Server{filled(b, sizes[0]), filled(b, sizes[1])}
	times, random := make([][]float64, len(sizes)), rand.New(rand.NewPCG(1, 2))
	for b.Loop() {
		for n := range savesEach * len(servers) {
			i := n % len(servers)
			s := servers[i]
			id, text := numbered(random.IntN(sizes[i]), sizes[i], "Renamed")
			path := "/bdr:" + id + "/focusgraph"
			editor, began := over(turtleOf(s.Admin), s.Do("HEAD", path, nil)), time.Now()
			editor.Post(path, text).Is(200)
			times[i] = append(times[i], time.Since(began).Seconds()*1000)
		}
	}
	bench.Report(b, bench.Row{
		Work: "Saving a record among 100,000", Beside: "among 10,000",
		Ours: bench.Median(times[1]), Theirs: bench.Median(times[0]), Unit: "ms", Memory: servers[1].PeakMemory(),
	})
}
