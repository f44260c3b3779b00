package server

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/oidc"
)

// SignOnConfig names an OpenID Connect provider.
type SignOnConfig struct {
	Issuer, Audience, GroupsClaim string
	Groups                        []string // each VALUE=GROUP
	ClientID, ClientSecret        string   // for logins in a browser
	Scopes                        []string // likewise
}

func (s *server) authenticate(ctx context.Context, secret string) (context.Context, httpkit.Identity, error) {
	caller, err := s.Identify(ctx, secret)
	return access.NewContext(ctx, caller), httpkit.Identity{User: caller.User, Key: caller.Key}, err
}

// Identify finds the owner of any kind of credential.
func (s *server) Identify(ctx context.Context, secret string) (access.Caller, error) {
	caller, err := s.accounts.Identify(ctx, secret)
	if err == nil && !caller.Known() && s.signOn != nil {
		return s.signOn.Identify(ctx, secret)
	}
	return caller, err
}

// newSignOn is nil if no issuer is set.
func (s *server) newSignOn(cfg SignOnConfig) (*accounts.SignOn, error) {
	if cfg.Issuer == "" {
		return nil, nil
	}
	if u, err := url.Parse(cfg.Issuer); err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		return nil, fmt.Errorf("--oidc-issuer: %q is not an address such as https://login.example.org/", cfg.Issuer)
	}
	if cfg.Audience == "" {
		return nil, errors.New("--oidc-audience cannot be empty, or a token for any other service would do here")
	}
	groups := map[string][]access.Group{}
	for _, pair := range cfg.Groups {
		at := strings.LastIndexByte(pair, '=')
		if at < 1 {
			return nil, fmt.Errorf("--oidc-group: %q is not VALUE=GROUP, as in cataloguers=g:editors", pair)
		}
		groups[pair[:at]] = append(groups[pair[:at]], access.Group(pair[at+1:]))
		if err := account.CheckGroups(groups[pair[:at]]); err != nil {
			return nil, fmt.Errorf("--oidc-group: %w", err)
		}
	}
	verifier := &oidc.Verifier{Issuer: cfg.Issuer, Audience: cfg.Audience, GroupsClaim: cfg.GroupsClaim}
	return &accounts.SignOn{Verifier: verifier, Groups: groups, DB: s.db, Logger: s.logger}, nil
}
