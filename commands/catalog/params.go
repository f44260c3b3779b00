package catalog

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// parseScanRequest reads editserv's query parameters, in each of their spellings.
func parseScanRequest(caller access.Caller, rawQuery string, limits Limits) (cmd RequestScans, err error) {
	query, err := url.ParseQuery(strings.ReplaceAll(rawQuery, ";", "%3B"))
	if err != nil {
		return cmd, fault.New(fault.Invalid, "The query is not percent-encoded: %w.", err)
	}
	get := func(names ...string) (value string) {
		for _, name := range names {
			value = cmp.Or(value, strings.TrimSpace(query.Get(name)))
		}
		return value
	}
	cmd.Caller, cmd.Access = caller, get("access")
	cmd.Prefix = record.Prefix(httpkit.Storable(string(record.ImageGroup) + get("IDPrefix")))
	cmd.Info = record.Message{Text: get("scaninfo", "scanInfo"), Lang: cmp.Or(get("scaninfo_lang", "scanInfo_lang"), "en")}
	if err := cmp.Or(cmd.Name(get("instance"), get("iinstance")), cmd.CheckValues()); err != nil {
		return cmd, err
	}
	if cmd.Wanted, err = limits.parseCount("nbvols", cmp.Or(get("nbvols"), "0"), 0); err != nil {
		return cmd, err
	}
	if cmd.InChina, err = parseFlag("ric", get("ric")); err != nil {
		return cmd, err
	}
	cmd.OnlyUnsynced, err = parseFlag("onlynonsynced", get("onlynonsynced", "onlynonsync"))
	return cmd, err
}

func (l Limits) parseCount(name, value string, least int) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < least || n > l.IDs {
		return 0, fault.New(fault.Invalid, "%s must be a whole number from %d to the limit of %d (--max-ids), not %.40q.", name, least, l.IDs, value)
	}
	return n, nil
}

func parseFlag(name, value string) (bool, error) {
	set, err := strconv.ParseBool(cmp.Or(value, "false"))
	if err != nil {
		return false, fault.New(fault.Invalid, "%s must be true or false, not %.40q.", name, value)
	}
	return set, nil
}

// syncBatch is keyed by the qname of a set of scans, and then of an image group.
type syncBatch map[string]map[string]syncedGroup

type syncedGroup struct {
	Pages *int32 `json:"pages_total"`
}

func (b syncBatch) parse() (record.Sync, error) {
	sync := record.Sync{}
	for _, name := range slices.Sorted(maps.Keys(b)) {
		scans, err := record.ParseTyped(name, record.ImageInstance)
		if err != nil {
			return nil, err
		}
		if sync[scans], err = parseGroups(b[name]); err != nil {
			return nil, err
		}
	}
	return sync, nil
}

func parseGroups(groups map[string]syncedGroup) (map[record.ID]int, error) {
	totals := map[record.ID]int{}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		pages := groups[name].Pages
		if pages == nil || *pages < 0 {
			return nil, fault.New(fault.Invalid, "%.250s needs a pages_total that is a whole number from 0.", name)
		}
		group, err := record.ParseQName(name)
		if err != nil {
			return nil, err
		}
		totals[group] = int(*pages)
	}
	return totals, nil
}
