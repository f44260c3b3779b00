package catalog

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// scanOrder is the query of a scan request.
type scanOrder struct {
	record.ScanRequest
	prefix       record.Prefix
	wanted       int
	onlyUnsynced bool
}

func (s *Service) getScanRequest(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	switch {
	case !httpkit.CredentialInHeader(r):
		return fault.New(fault.Forbidden, "A scan request writes, so it needs a token or key in a header, not the cookie.")
	case r.Method == http.MethodHead:
		w.Header().Set("Allow", "GET, OPTIONS")
		w.WriteHeader(http.StatusMethodNotAllowed)
		return nil
	}
	order, err := s.readScanOrder(r)
	if err != nil {
		return err
	}
	if _, err := s.carryOut(ctx, func(ctx context.Context) (*record.Plan, error) { return s.planScans(ctx, order) }); err != nil {
		return err
	}
	g, err := s.graph(ctx, order.Scans)
	if err != nil {
		return err
	}
	s.Intro.sendFolders(w, order.Scans, order.listed(record.Volumes(g, order.Scans)))
	return nil
}

func (s *Service) readScanOrder(r *http.Request) (o scanOrder, err error) {
	query, err := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, ";", "%3B"))
	if err != nil {
		return o, fault.New(fault.Invalid, "The query is not percent-encoded: %w.", err)
	}
	get := func(names ...string) (value string) {
		for _, name := range names {
			value = cmp.Or(value, strings.TrimSpace(query.Get(name)))
		}
		return value
	}
	o.prefix, o.Access = record.Prefix(httpkit.Storable(string(record.ImageGroup)+get("IDPrefix"))), get("access")
	o.Info = record.Message{Text: get("scaninfo", "scanInfo"), Lang: cmp.Or(get("scaninfo_lang", "scanInfo_lang"), "en")}
	if err := cmp.Or(o.Name(get("instance"), get("iinstance")), o.CheckValues()); err != nil {
		return o, err
	}
	if o.wanted, err = s.count("nbvols", cmp.Or(get("nbvols"), "0"), 0); err != nil {
		return o, err
	}
	if o.InChina, err = flag("ric", get("ric")); err != nil {
		return o, err
	}
	o.onlyUnsynced, err = flag("onlynonsynced", get("onlynonsynced", "onlynonsync"))
	return o, err
}

func flag(name, value string) (bool, error) {
	set, err := strconv.ParseBool(cmp.Or(value, "false"))
	if err != nil {
		return false, fault.New(fault.Invalid, "%s must be true or false, not %.40q.", name, value)
	}
	return set, nil
}

func (o scanOrder) listed(volumes []record.Volume) []record.Volume {
	return slices.DeleteFunc(volumes, func(v record.Volume) bool { return o.onlyUnsynced && v.Synced() })
}

// planScans reserves ids last, when nothing else can refuse the request.
func (s *Service) planScans(ctx context.Context, o scanOrder) (*record.Plan, error) {
	g, err := s.graph(ctx, o.Scans)
	if err != nil {
		return nil, err
	}
	if g.Len() > 0 {
		o.Instance = ""
	} else if err := s.checkNewScans(ctx, o.ScanRequest); err != nil {
		return nil, err
	}
	volumes := record.Volumes(g, o.Scans)
	missing := o.wanted - len(volumes)
	if missing <= 0 && len(o.listed(volumes)) == 0 {
		return nil, fault.New(fault.NotFound, "%s has no volume to list, and nothing was saved. Ask for more with nbvols.", o.Scans.QName())
	}
	if missing > 0 {
		if o.Volumes, err = s.reserve(ctx, o.prefix, missing); err != nil {
			return nil, err
		}
	}
	if prefix, number, unnumbered := o.Scans.Split(); g.Len() == 0 && unnumbered == nil && prefix.Check(true) == nil {
		err = s.raise(ctx, map[record.Prefix]int64{prefix: number})
	}
	return &record.Plan{Scan: &o.ScanRequest}, err
}

func (s *Service) checkNewScans(ctx context.Context, request record.ScanRequest) error {
	instance, err := aggregate.Load(ctx, s.Store, record.Stream(request.Instance))
	if err != nil {
		return err
	}
	return request.CheckNew(instance.Exists())
}
