package app

import (
	"pressmark/internal/idempotency"
	libraryapi "pressmark/readapi/library"
)

// keeper lets every route that writes be repeated with an Idempotency-Key.
func (s *server) keeper() *idempotency.Keeper {
	k := &idempotency.Keeper{
		DB: s.db, Log: s.log, Logger: s.logger, Limits: s.cfg.Retries, MaxBody: max(s.cfg.Uploads.Upload, s.cfg.Uploads.Body),
		Logins: []string{"/login", "/logout", "/account/password"}, WritingGets: []string{"/scanrequest"}, Untraced: []string{"/api-keys"},
	}
	for _, prefix := range libraryapi.Prefixes {
		for _, route := range []string{"/login-token", "/refresh-token/{token}", "/logout"} {
			pattern := prefix + route + "{slash:/?}"
			k.Logins, k.WritingGets = append(k.Logins, pattern), append(k.WritingGets, pattern)
		}
	}
	return k
}
