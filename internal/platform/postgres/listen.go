package postgres

import (
	"context"
	"time"

	"github.com/lib/pq"
)

// Listen passes each notification on a channel to handle until ctx ends. It
// passes "" whenever some may have been missed: at first and on reconnecting.
// Notifications can be lost in other ways too, so keep a slow poll beside it.
func Listen(ctx context.Context, url, channel string, handle func(payload string)) {
	listener := pq.NewListener(withDefaults(url), 20*time.Millisecond, time.Second, nil)
	listening := make(chan struct{}, 1)
	go func() {
		if listener.Listen(channel) == nil { // it waits for the server, and fails once closed
			listening <- struct{}{}
		}
	}()
	for {
		select {
		case <-ctx.Done():
			go drain(listener)
			return
		case <-listening:
			handle("")
		case n := <-listener.Notify:
			if n == nil {
				n = &pq.Notification{}
			}
			handle(n.Extra)
		}
	}
}

// drain lets the listener's goroutine end, which a full channel would block.
func drain(listener *pq.Listener) {
	listener.Close()
	for range listener.Notify {
	}
}
