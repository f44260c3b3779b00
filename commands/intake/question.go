package intake

import (
	"github.com/google/uuid"

	"pressmark/internal/fault"
)

// Question stops an upload that may do what its sender did not mean. Nothing is
// recorded. Sent again with Options.Confirmed, it goes ahead.
type Question struct {
	Text string
	// Yes is the answer that goes ahead, as the label of a button.
	Yes string
}

// HowToConfirm ends the message of a Question.
const HowToConfirm = " To go ahead, upload it again with confirm=true."

func (q Question) Error() string { return q.Text + HowToConfirm }

// Ask returns the question as an error, unless the sender has answered it.
func (d Draft) Ask(q Question) error {
	if d.r.opts.Confirmed {
		return nil
	}
	return fault.New(fault.Conflict, "%w", q)
}

// InUse reports whether the sender has a work with this id, published or waiting.
func (d Draft) InUse(id uuid.UUID) bool {
	d.r.loadClaims(id)
	return d.r.claims[id].MayPublish
}
