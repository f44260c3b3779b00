package textindex

import (
	"fmt"
	"runtime/debug"

	"pressmark/internal/fulltext"
)

// gatherer turns texts of one block into lists, while its caller goes on to
// talk to the database.
type gatherer struct {
	analyzer fulltext.Analyzer
	lists    map[string]*growingList
	busy     chan any // gives what the work panicked with, and is then closed
}

// growingList is a list whose last text may get more positions.
type growingList struct {
	list
	count, position int
}

// start begins on texts once the earlier ones are done.
func (g *gatherer) start(texts []Text) {
	g.wait()
	if g.lists == nil {
		g.lists = map[string]*growingList{}
	}
	busy := make(chan any, 1)
	g.busy = busy
	go func() {
		defer func() {
			if caught := recover(); caught != nil {
				busy <- fmt.Sprintf("%v\n%s", caught, debug.Stack())
			}
			close(busy)
		}()
		for _, t := range texts {
			g.add(t)
		}
	}()
}

// wait passes a panic on, so that it halts one model and not the process.
func (g *gatherer) wait() {
	if g.busy == nil {
		return
	}
	if caught := <-g.busy; caught != nil {
		panic(caught)
	}
}

// take returns the lists of all texts so far, and forgets them.
func (g *gatherer) take() map[string]*list {
	g.wait()
	lists := make(map[string]*list, len(g.lists))
	for term, l := range g.lists {
		lists[term] = &l.list
	}
	g.lists = nil
	return lists
}

func (g *gatherer) add(t Text) {
	var grown []*growingList
	for position, term := range g.analyzer.Terms(t.Content, t.Language) {
		l := g.lists[term]
		if l == nil {
			l = &growingList{}
			g.lists[term] = l
		}
		if l.count++; l.count == 1 {
			grown = append(grown, l)
		}
		l.addStep(uint32(position - l.position))
		l.position = position
	}
	for _, l := range grown {
		l.endText(t.ID, l.count)
		l.count, l.position = 0, 0
	}
}
