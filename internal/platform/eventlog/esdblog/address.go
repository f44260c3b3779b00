package esdblog

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"
)

const (
	defaultName      = "pressmark"
	defaultMaxAppend = 1 << 20 // as the server's MaxAppendSize
)

// errAddress quotes nothing, because a parser's error may hold the password.
var errAddress = errors.New("the address of EventStoreDB is malformed: write esdb://USER:PASSWORD@HOST:PORT?tls=true, " +
	"percent-encode special characters, and check its settings and the files that they name")

var (
	logName = regexp.MustCompile(`^[A-Za-z0-9_]{1,64}$`)
	// kurrentScheme is that of KurrentDB, as EventStoreDB is now called.
	kurrentScheme = regexp.MustCompile(`^(?:kurrentdb|kurrent|kdb)((?:\+discover)?://)`)
	// The client would only log a setting that it does not know, such as a misspelt log.
	clientSettings = []string{"tls", "tlsverifycert", "tlscafile", "usercertfile", "userkeyfile",
		"discoveryinterval", "gossiptimeout", "keepaliveinterval", "keepalivetimeout"}
)

type address struct {
	name      string
	maxAppend int
	hosts     string
	client    esdb.Configuration
}

func (a address) prefix() string { return a.name + "." }

func parseAddress(text string) (address, error) {
	a := address{name: defaultName, maxAppend: defaultMaxAppend}
	server, query, _ := strings.Cut(kurrentScheme.ReplaceAllString(text, "esdb$1"), "?")
	settings, err := url.ParseQuery(query)
	if err != nil {
		return a, errAddress
	}
	if _, err := esdb.ParseConnectionString(server); err != nil {
		return a, errAddress // before a setting is quoted, which may be the rest of a password
	}
	for key := range settings {
		if slices.Contains(clientSettings, strings.ToLower(key)) {
			continue
		}
		if err := a.set(key, settings.Get(key)); err != nil {
			return a, fmt.Errorf("the address of EventStoreDB: %w", err)
		}
		settings.Del(key)
	}
	client, err := esdb.ParseConnectionString(server + "?" + settings.Encode())
	if err != nil || client.Validate() != nil {
		return a, errAddress
	}
	_, a.hosts, _ = strings.Cut(server, "://")
	a.client, a.hosts = *client, strings.TrimSuffix(a.hosts[strings.LastIndexByte(a.hosts, '@')+1:], "/")
	return a, nil
}

func (a *address) set(key, value string) (err error) {
	switch strings.ToLower(key) {
	case "log":
		if a.name = value; !logName.MatchString(value) {
			return errors.New("log must be 1 to 64 letters, digits and underscores")
		}
	case "maxappendsize":
		if a.maxAppend, err = strconv.Atoi(value); err != nil || a.maxAppend < 1 {
			return errors.New("maxAppendSize must be a number of bytes")
		}
	case "nodepreference":
		if !strings.EqualFold(value, "leader") {
			return errors.New("nodePreference must be leader, as a follower may lack what was just written")
		}
	default:
		return fmt.Errorf("the setting %.40q is not one of log, maxappendsize, %s", key, strings.Join(clientSettings, ", "))
	}
	return nil
}
