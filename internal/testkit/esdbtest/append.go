package esdbtest

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/protos/shared"
	api "github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"github.com/google/uuid"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

const (
	maxAppendSize = 1 << 20
	// A position is an offset in the server's file, whose first record is no event.
	epochSize, recordOverhead = 163, 74
)

type (
	record   = api.ReadResp_ReadEvent_RecordedEvent
	proposal = api.AppendReq_ProposedMessage
)

// Append implements the service.
func (s *Server) Append(call api.Streams_AppendServer) error {
	if err := s.checkLeader(call.Context()); err != nil {
		return err
	}
	options, proposed, err := receive(call)
	if err != nil {
		return err
	}
	s.mu.Lock()
	reply, lost := s.decide(options, proposed), s.repliesToLose > 0
	s.repliesToLose--
	s.mu.Unlock()
	if lost {
		return status.Error(codes.Aborted, "Operation timed out: CommitTimeout")
	}
	return call.SendAndClose(reply)
}

func receive(call api.Streams_AppendServer) (options *api.AppendReq_Options, proposed []*proposal, err error) {
	first, err := call.Recv()
	if options = first.GetOptions(); err != nil || options == nil {
		return nil, nil, status.Error(codes.InvalidArgument, "an append starts with its options")
	}
	for size := 0; ; {
		next, err := call.Recv()
		if errors.Is(err, io.EOF) {
			return options, proposed, nil
		} else if err != nil {
			return nil, nil, err
		}
		p := next.GetProposedMessage()
		if p.GetMetadata()["type"] == "" || p.GetMetadata()["content-type"] == "" {
			return nil, nil, exception(call.Context(), codes.InvalidArgument, "Required Metadata Property is missing", "missing-required-metadata-property")
		}
		if size += len(p.Data) + len(p.CustomMetadata) + 2*len(p.Metadata["type"]); size > maxAppendSize {
			return nil, nil, exception(call.Context(), codes.InvalidArgument, fmt.Sprintf("Maximum Append Size of %d Exceeded.", maxAppendSize), "maximum-append-size-exceeded")
		}
		proposed = append(proposed, p)
	}
}

// decide treats an append as a retry only if all its ids follow the expected revision.
func (s *Server) decide(options *api.AppendReq_Options, proposed []*proposal) *api.AppendResp {
	name := string(options.GetStreamIdentifier().GetStreamName())
	stream := s.streams[name]
	first := uint64(len(stream))
	switch expected := options.ExpectedStreamRevision.(type) {
	case *api.AppendReq_Options_NoStream:
		first = 0
	case *api.AppendReq_Options_Revision:
		first = expected.Revision + 1
	}
	end := first + uint64(len(proposed))
	success := &api.AppendResp_Success{CurrentRevisionOption: &api.AppendResp_Success_CurrentRevision{CurrentRevision: end - 1}}
	switch {
	case first == uint64(len(stream)):
		at := s.commit(name, proposed)
		success.PositionOption = &api.AppendResp_Success_Position{Position: &api.AppendResp_Position{CommitPosition: at, PreparePosition: at}}
	case end <= uint64(len(stream)) && slices.EqualFunc(stream[first:end], proposed, func(r *record, p *proposal) bool { return proto.Equal(r.Id, p.Id) }):
		success.PositionOption = &api.AppendResp_Success_NoPosition{NoPosition: &shared.Empty{}}
	default:
		return &api.AppendResp{Result: &api.AppendResp_WrongExpectedVersion_{WrongExpectedVersion: &api.AppendResp_WrongExpectedVersion{}}}
	}
	return &api.AppendResp{Result: &api.AppendResp_Success_{Success: success}}
}

// commit follows each event with a link, as the by-category projection does.
func (s *Server) commit(stream string, proposed []*proposal) (last uint64) {
	for _, p := range proposed {
		last = s.add(stream, p)
	}
	category, _, _ := strings.Cut(stream, "-")
	for range proposed {
		s.add("$ce-"+category, newProposal("$>"))
	}
	return last
}

// Write adds n events without metadata, as the server or another program would.
func (s *Server) Write(stream, eventType string, n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for range n {
		s.add(stream, newProposal(eventType))
	}
}

func newProposal(eventType string) *proposal {
	return &proposal{
		Id:       &shared.UUID{Value: &shared.UUID_String_{String_: uuid.NewString()}},
		Metadata: map[string]string{"type": eventType, "content-type": "application/octet-stream"}, Data: []byte("not JSON"),
	}
}

func (s *Server) add(stream string, p *proposal) (position uint64) {
	r := &record{
		Id: p.Id, StreamIdentifier: &shared.StreamIdentifier{StreamName: []byte(stream)}, StreamRevision: uint64(len(s.streams[stream])),
		CommitPosition: s.end, PreparePosition: s.end, Metadata: maps.Clone(p.Metadata), CustomMetadata: p.CustomMetadata, Data: p.Data,
	}
	r.Metadata["created"] = strconv.FormatInt(time.Now().UnixNano()/100, 10)
	s.all, s.streams[stream] = append(s.all, r), append(s.streams[stream], r)
	s.end += uint64(recordOverhead + len(stream) + len(p.Data) + len(p.CustomMetadata))
	s.appended.Broadcast()
	return r.CommitPosition
}
