package record

import (
	"maps"
	"slices"

	"pressmark/domain/event"
	"pressmark/internal/format/digest"
	"pressmark/internal/format/rdf"
)

// Plan is a change to several records that was validated as a whole. It is applied
// to each in a step that cannot be refused. One of its three kinds is set.
type Plan struct {
	ManifestVersion event.ManifestV1 `json:"manifest_version"`
	Stamp           Stamp            `json:"stamp"`
	Withdrawal      *Withdrawal      `json:"withdrawal,omitempty"`
	Scan            *ScanRequest     `json:"scan,omitempty"`
	Sync            Sync             `json:"sync,omitempty"`
}

// Begun is the event that commits the catalogue to the plan, once it is stored.
func (p Plan) Begun(stored digest.Hash) event.Event {
	switch {
	case p.Withdrawal != nil:
		return WithdrawalOrdered{Plan: stored, From: p.Withdrawal.From, To: p.Withdrawal.To}
	case p.Scan != nil:
		return ScansRequested{Plan: stored, Scans: p.Scan.Scans}
	}
	return SyncNotified{Plan: stored}
}

// Records lists the records that the plan changes.
func (p Plan) Records() []ID {
	switch {
	case p.Withdrawal != nil:
		return append([]ID{p.Withdrawal.From}, p.Withdrawal.Linking...)
	case p.Scan != nil && p.Scan.Instance != "":
		return []ID{p.Scan.Scans, p.Scan.Instance}
	case p.Scan != nil:
		return []ID{p.Scan.Scans}
	}
	return slices.Sorted(maps.Keys(p.Sync))
}

// Step changes the graph of one record, and describes the revision.
func (p Plan) Step(g *rdf.Graph, id ID) (revised Revised, changed bool) {
	revised.By = p.Stamp.By
	switch {
	case p.Withdrawal != nil:
		revised.Message, changed = p.Withdrawal.apply(g, id, p.Stamp)
	case p.Scan != nil:
		revised.Message, changed = p.Scan.apply(g, id, p.Stamp)
	default:
		revised.Message, revised.Synced, changed = syncMessage, p.Sync.apply(g, id, p.Stamp), true
	}
	return revised, changed
}
