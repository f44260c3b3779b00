package catalog_test

import (
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"pressmark/commands/catalog"
	"pressmark/commands/internal/commandtest"
	"pressmark/domain/access"
	"pressmark/domain/focus"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/domain/shapes"
	"pressmark/internal/fault"
	"pressmark/internal/format/sample"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var (
	editor = access.Caller{User: "ed", Groups: []access.Group{access.Editors}}
	admin  = access.Caller{User: "root", Groups: []access.Group{access.Administrators}}
)

// index answers the service's lookups by folding the log.
type index struct {
	*commandtest.Fixture
	linking []record.ID
}

func (index) Find(_ context.Context, id record.ID, _ bool) (record.Entry, error) {
	return record.Entry{ID: id}, nil
}

func (index) Outlined(context.Context, record.ID) (record.Outlined, error) {
	return record.Outlined{}, nil
}

func (i index) Linking(context.Context, record.ID) ([]record.ID, error) {
	return slices.Clone(i.linking), nil
}

func (i index) Counter(_ context.Context, prefix record.Prefix) (highest int64, counted bool, _ error) {
	for _, e := range i.Events(record.CatalogStream) {
		if reserved, _ := e.(record.IDsReserved); reserved.Counters[prefix.Counter()] > 0 {
			highest = reserved.Counters[prefix.Counter()]
		}
	}
	return highest, highest > 0, nil
}

func (i index) Used(_ context.Context, ids []record.ID) ([]record.ID, error) {
	return slices.DeleteFunc(slices.Clone(ids), func(id record.ID) bool { return len(i.Events(record.Stream(id))) == 0 }), nil
}

func (i index) Unfinished(context.Context) (plans []blob.Hash, _ error) {
	for _, e := range i.Events(record.CatalogStream) {
		if _, finished := e.(record.PlanFinished); finished {
			plans = plans[1:]
		} else if plan, begun := record.PlanOf(e); begun {
			plans = append(plans, plan)
		}
	}
	return plans, nil
}

var loadShapes = sync.OnceValues(func() (focus.Shapes, error) { return focus.Load(shapes.Default()) })

// given imports records, each as its id and its Turtle.
func given(t *testing.T, records ...catalog.ImportRecord) (*commandtest.Fixture, *catalog.Service) {
	f := commandtest.New(t)
	loaded, err := loadShapes()
	require.NoError(t, err)
	s := &catalog.Service{
		Store: f.Store, DB: f.DB, Index: index{f, []record.ID{"P3"}}, Profiles: catalog.Profiles{DB: f.DB}, Shapes: loaded,
		Limits: catalog.Limits{Message: 100}, Disagreements: func(context.Context, record.Sync) ([]string, error) { return nil, nil },
	}
	results, err := catalog.ImportRecords{Caller: admin, Import: catalog.Import{Records: records}}.Run(t.Context(), s)
	require.NoError(t, err)
	for _, result := range results {
		require.Equal(t, catalog.Created, result.Outcome, result.Error)
	}
	f.Given(record.CatalogStream)
	return f, s
}

func described(id record.ID, class, about string) catalog.ImportRecord {
	var text string
	for prefix, namespace := range record.Prefixes {
		text += fmt.Sprintf("@prefix %s: <%s> .\n", prefix, namespace)
	}
	text += fmt.Sprintf("bda:%[1]s a adm:AdminData ; adm:adminAbout bdr:%[1]s ; adm:status bda:StatusReleased .\nbdr:%[1]s a bdo:%s %s .\n", id, class, about)
	return catalog.ImportRecord{ID: id, Turtle: text}
}

func person(id record.ID, name, about string) catalog.ImportRecord {
	r := described(id, "Person", fmt.Sprintf("; skos:prefLabel %q@en ; bdo:personGender bdr:GenderFemale ; bdo:personName bdr:NM%s %s", name, id, about))
	r.Turtle += fmt.Sprintf("bdr:NM%s a bdo:PersonPrimaryName ; rdfs:label %q@en .", id, name)
	return r
}

func save(caller access.Caller, name string, expected ...string) catalog.SaveFocus {
	return catalog.SaveFocus{Edit: catalog.Edit{Caller: caller, Expected: expected}, ID: "P1", Create: expected == nil, Turtle: []byte(person("P1", name, "").Turtle)}
}

func TestASaveMustNameTheRevisionThatItChanges(t *testing.T) {
	f, s := given(t)
	first, err := save(editor, "Dolma").Run(t.Context(), s)
	require.NoError(t, err)
	second, err := save(editor, "Drolma", first.Revision).Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, []bool{true, false}, []bool{first.Created, second.Created})
	assert.Contains(t, string(second.Turtle), "Drolma")
	f.Then("record-P1 Revised by ed", "record-P1 Revised by ed")

	invalid := save(editor, "Tara", second.Revision)
	invalid.Turtle = []byte(described("P1", "Person", "").Turtle)
	for kind, cmd := range map[fault.Kind]catalog.SaveFocus{
		fault.Stale:         save(editor, "Tara", first.Revision),
		fault.Unprocessable: save(editor, "Tara"),
		fault.Forbidden:     save(access.Caller{User: "ada"}, "Tara", second.Revision),
		fault.Invalid:       invalid,
	} {
		_, err := cmd.Run(t.Context(), s)
		assert.Equal(t, kind, fault.KindOf(err), err)
	}
	_, err = catalog.ReplaceGraph{Edit: invalid.Edit, ID: "P1", Turtle: invalid.Turtle}.Run(t.Context(), s)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
	f.Then()

	_, err = catalog.ReplaceGraph{Edit: catalog.Edit{Caller: admin}, ID: "P1", Turtle: invalid.Turtle}.Run(t.Context(), s)
	require.NoError(t, err, "an administrator may skip validation")
	f.Then("record-P1 Revised by root")
}

func TestAProfileIsSavedOnlyByItsOwner(t *testing.T) {
	_, s := given(t)
	profile, err := s.Profiles.Resolve(access.NewContext(t.Context(), access.Caller{User: "ada"}), record.Me)
	require.NoError(t, err)
	_, err = catalog.SaveFocus{Edit: catalog.Edit{Caller: editor}, ID: profile}.Run(t.Context(), s)
	assert.Equal(t, fault.Forbidden, fault.KindOf(err))
}

func TestABadRecordStopsNoOtherImport(t *testing.T) {
	f, s := given(t, person("P1", "Dolma", ""))
	records := []catalog.ImportRecord{person("P1", "Dolma", ""), {ID: "P2", Turtle: "no Turtle"}, person("P3", "Tara", "")}
	results, err := catalog.ImportRecords{Caller: admin, Import: catalog.Import{Records: records}}.Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, []string{catalog.Unchanged, catalog.Refused, catalog.Created}, []string{results[0].Outcome, results[1].Outcome, results[2].Outcome})
	f.Then("record-P3 Revised by root")
}

func TestReservedIDsSkipThoseInUse(t *testing.T) {
	f, s := given(t, person("P2", "Dolma", ""))
	ids, err := catalog.ReserveIDs{Caller: admin, Prefix: "P", Count: 2}.Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, []record.ID{"P1", "P3"}, ids)
	assert.Equal(t, fault.Unprocessable, fault.KindOf(catalog.ReserveID{Caller: admin, ID: "P2"}.Run(t.Context(), s)))
	require.NoError(t, catalog.ReserveID{Caller: admin, ID: "P9"}.Run(t.Context(), s))
	require.NoError(t, catalog.ReserveID{Caller: admin, ID: "P5"}.Run(t.Context(), s))
	events := f.Then("catalog IDsReserved by root", "catalog IDsReserved by root")
	assert.Equal(t, record.IDsReserved{Counters: map[record.Prefix]int64{"P": 9}}, events[1])
}

// failingLog fails the appends to one stream, as a crash would.
type failingLog struct {
	eventlog.Log
	stream string
}

func (l failingLog) Append(ctx context.Context, stream string, at eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if stream == l.stream {
		return 0, errors.New("crashed")
	}
	return l.Log.Append(ctx, stream, at, events...)
}

func TestAnInterruptedWithdrawalIsFinishedOnce(t *testing.T) {
	f, s := given(t, person("P1", "Dolma", ""), person("P2", "Drolma", ""), person("P3", "Tara", "; bdo:personStudentOf bdr:P1"))
	log := f.Log
	f.Log = failingLog{log, record.Stream("P3")}
	_, err := catalog.Withdraw{Caller: admin, Withdrawal: record.Withdrawal{From: "P1", To: "P2"}}.Run(t.Context(), s)
	require.ErrorContains(t, err, "crashed")
	assert.Len(t, f.Events(record.Stream("P3")), 1)

	f.Log = log
	for range 2 {
		require.NoError(t, s.FinishPlans(t.Context()))
	}
	for stream, count := range map[string]int{record.Stream("P1"): 2, record.Stream("P2"): 1, record.Stream("P3"): 2, record.CatalogStream: 2} {
		assert.Len(t, f.Events(stream), count, stream)
	}
}

func TestScansAreRequestedSyncedAndOutlined(t *testing.T) {
	f, s := given(t, described("MW1", "Instance", ""))
	scans := record.ScanRequest{Scans: "W1", Instance: "MW1", Info: record.English("Scanned here"), Access: "bda:AccessOpen"}
	request := catalog.RequestScans{Caller: admin, ScanRequest: scans, Prefix: "I", Wanted: 2}
	volumes, err := request.Run(t.Context(), s)
	require.NoError(t, err)
	require.Len(t, volumes, 2)
	f.Given(record.CatalogStream)

	_, err = catalog.NotifySync{Caller: admin, Sync: record.Sync{"W1": {volumes[0].ID: 10, "I99": 10}}}.Run(t.Context(), s)
	assert.Equal(t, fault.NotFound, fault.KindOf(err), "a sync is checked whole")
	f.Then()
	_, err = catalog.NotifySync{Caller: admin, Sync: record.Sync{"W1": {volumes[0].ID: 10}}}.Run(t.Context(), s)
	require.NoError(t, err)
	f.Then("catalog SyncNotified by root", "record-W1 Revised by root", "catalog PlanFinished by root")
	request.OnlyUnsynced = true
	unsynced, err := request.Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, volumes[1:], unsynced)

	f.Given(record.CatalogStream)
	for rows, blocked := range map[string]bool{"": false, ",X,,?,Index@en,,,,,,,3,3,1,1\n": true} {
		sheet := catalog.Sheet{}
		sheet.Table, err = outline.Read([]byte(sample.VolumeOutline+rows), "")
		require.NoError(t, err)
		cmd, err := sheet.ToSaveOutline(editor, record.Outlined{Scans: "W1", Instance: "MW1"}, s.Limits)
		require.NoError(t, err)
		saved, err := cmd.Run(t.Context(), s)
		require.NoError(t, err)
		assert.Equal(t, blocked, saved.Blocked, saved.Problems)
	}
	f.Then("record-O1 Revised by ed")
}
