package esdbtest

import (
	"cmp"
	"slices"
	"strings"

	api "github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"github.com/google/uuid"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Read implements the service.
func (s *Server) Read(request *api.ReadReq, call api.Streams_ReadServer) error {
	options := request.GetOptions()
	if err := s.checkLeader(call.Context()); err != nil {
		return err
	}
	switch {
	case options.GetSubscription() != nil && options.GetAll() != nil:
		return s.subscribe(options, call)
	case options.GetSubscription() != nil:
		return status.Error(codes.Unimplemented, "the double has no subscriptions to one stream")
	case options.GetAll() != nil:
		all, _ := s.snapshot("")
		at, err := indexOf(all, options.GetAll())
		if err != nil {
			return err
		}
		return sendFrom(call, options, all, at)
	}
	return s.readStream(options, call)
}

// snapshot can be read without the lock, as records are only ever appended.
func (s *Server) snapshot(name string) (all, stream []*record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.all, s.streams[name]
}

// indexOf refuses a position at which no record starts, as the server does.
func indexOf(all []*record, from *api.ReadReq_Options_AllOptions) (int, error) {
	switch {
	case from.GetStart() != nil:
		return 0, nil
	case from.GetEnd() != nil:
		return len(all), nil
	}
	wanted := from.GetPosition()
	at, found := slices.BinarySearchFunc(all, wanted.GetCommitPosition(), func(r *record, p uint64) int { return cmp.Compare(r.CommitPosition, p) })
	if !found || wanted.GetPreparePosition() != wanted.GetCommitPosition() {
		return 0, status.Error(codes.InvalidArgument, "Invalid position")
	}
	return at, nil
}

func (s *Server) readStream(options *api.ReadReq_Options, call api.Streams_ReadServer) error {
	from := options.GetStream()
	_, stream := s.snapshot(string(from.GetStreamIdentifier().GetStreamName()))
	if len(stream) == 0 {
		return call.Send(&api.ReadResp{Content: &api.ReadResp_StreamNotFound_{StreamNotFound: &api.ReadResp_StreamNotFound{StreamIdentifier: from.StreamIdentifier}}})
	}
	at := from.GetRevision()
	if from.GetEnd() != nil {
		at = uint64(len(stream))
	} else if options.ReadDirection == api.ReadReq_Options_Backwards {
		at++ // unlike a position, a revision is included in both directions
	}
	return sendFrom(call, options, stream, int(min(at, uint64(len(stream)))))
}

// sendFrom sends the records on one side of the cut before records[at].
func sendFrom(call api.Streams_ReadServer, options *api.ReadReq_Options, records []*record, at int) error {
	step := 1
	if options.ReadDirection == api.ReadReq_Options_Backwards {
		at, step = at-1, -1
	}
	for left := options.GetCount(); left > 0 && at >= 0 && at < len(records); left, at = left-1, at+step {
		if err := call.Send(eventReply(records[at])); err != nil {
			return err
		}
	}
	return nil
}

func eventReply(r *record) *api.ReadResp {
	return &api.ReadResp{Content: &api.ReadResp_Event{Event: &api.ReadResp_ReadEvent{
		Event: r, Position: &api.ReadResp_ReadEvent_CommitPosition{CommitPosition: r.CommitPosition},
	}}}
}

// subscribe starts after its position, catches up and then stays live.
func (s *Server) subscribe(options *api.ReadReq_Options, call api.Streams_ReadServer) error {
	dropped := s.dropped.Next()
	all, _ := s.snapshot("")
	at, err := indexOf(all, options.GetAll())
	if err != nil {
		return err
	}
	if options.GetAll().GetPosition() != nil {
		at++
	}
	s.mu.Lock()
	s.subscriptions++
	s.mu.Unlock()
	err = call.Send(&api.ReadResp{Content: &api.ReadResp_Confirmation{Confirmation: &api.ReadResp_SubscriptionConfirmation{SubscriptionId: uuid.NewString()}}})
	for live := false; err == nil; live = true {
		appended := s.appended.Next()
		for all, _ = s.snapshot(""); at < len(all) && err == nil; at++ {
			err = sendFiltered(call, options.GetFilter(), all[at], at)
		}
		if err == nil && !live {
			err = call.Send(&api.ReadResp{Content: &api.ReadResp_CaughtUp_{CaughtUp: &api.ReadResp_CaughtUp{}}})
		}
		select {
		case <-appended:
		case <-dropped:
			return status.Error(codes.Aborted, "Operation timed out: Consumer too slow to handle event while live. Client resubscription required.")
		case <-call.Context().Done():
			return call.Context().Err()
		}
	}
	return err
}

// sendFiltered sends a checkpoint for each window of records that it has looked at.
func sendFiltered(call api.Streams_ReadServer, filter *api.ReadReq_Options_FilterOptions, r *record, index int) error {
	named := func(prefix string) bool { return strings.HasPrefix(string(r.StreamIdentifier.StreamName), prefix) }
	switch {
	case filter == nil || slices.ContainsFunc(filter.GetStreamIdentifier().GetPrefix(), named):
		return call.Send(eventReply(r))
	case index%int(max(1, filter.GetMax())) == 0:
		return call.Send(&api.ReadResp{Content: &api.ReadResp_Checkpoint_{Checkpoint: &api.ReadResp_Checkpoint{CommitPosition: r.CommitPosition, PreparePosition: r.PreparePosition}}})
	}
	return nil
}
