package messaging_test

import (
	"context"
	"log/slog"
	"strings"
	"testing"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"pressmark/internal/platform/messaging"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAPanicIsLoggedWithItsMessageAndNacked(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var log strings.Builder
	logger := slog.New(slog.NewTextHandler(&log, nil))
	var acked []bool
	route := messaging.Route{
		Name: "books",
		Source: func(_ context.Context, send messaging.Send) {
			for _, key := range []string{"good", "bad"} {
				msg := message.NewMessage(key, nil)
				msg.Metadata.Set("key", key)
				acked = append(acked, send(msg))
			}
			stop()
		},
		Middleware: []message.HandlerMiddleware{(&messaging.ErrorLog{Logger: logger, Text: "failed"}).Middleware},
		Handle: func(msg *message.Message) error {
			if msg.UUID == "bad" {
				panic("out of ink")
			}
			return nil
		},
	}
	require.ErrorContains(t, messaging.Run(ctx, logger, nil, route, route), `two handlers are named "books"`)
	require.NoError(t, messaging.Run(ctx, logger, nil, route))
	assert.Equal(t, []bool{true, false}, acked)
	assert.Regexp(t, `^\S+ level=ERROR msg=failed key=bad error=.*out of ink.*messaging_test.go.*\n$`, log.String())
}
