package browsertest

import (
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// Drop drags a file from outside the browser onto the page.
func (b *Tab) Drop(path string) *Tab {
	b.t.Helper()
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		_, err := chromedp.Call(b.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{
			Type: step, X: 300, Y: 300, Data: &input.DragData{Items: []*input.DragDataItem{}, Files: []string{path}, DragOperationsMask: 1},
		})
		require.NoError(b.t, err)
	}
	return b
}

// Choose does what the system's file dialog would.
func (b *Tab) Choose(path string) *Tab {
	b.t.Helper()
	return b.Do(chromedp.SetUploadFiles("input[type=file]", []string{path}))
}
