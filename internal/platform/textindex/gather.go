package textindex

import (
	"pressmark/internal/platform/background"
	"pressmark/internal/text/fulltext"
)

// gatherer turns texts of one block into lists, while its caller goes on to
// talk to the database.
type gatherer struct {
	analyzer fulltext.Analyzer
	lists    map[string]*growingList
	pending  func() // waits for the texts last started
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
	g.pending = background.Start(func() {
		for _, t := range texts {
			g.add(t)
		}
	})
}

func (g *gatherer) wait() {
	if g.pending != nil {
		g.pending()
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
