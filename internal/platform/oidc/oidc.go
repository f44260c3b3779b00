// Package oidc verifies the bearer tokens of one OpenID Connect provider, and
// logs people in through it.
package oidc

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

const (
	timeout = 10 * time.Second
	// retryDelay keeps requests from queueing behind a provider that does not answer.
	retryDelay = time.Second
)

var (
	// ErrInvalid means that a secret is not a valid token of the provider's.
	ErrInvalid = errors.New("not a valid token")
	// ErrNoToken means that a secret is no provider's token at all, but perhaps an API key.
	ErrNoToken = fmt.Errorf("%w: it names no issuer", ErrInvalid)
	// ErrDown means that the provider must be asked, and does not answer.
	ErrDown = errors.New("the sign-on provider does not answer")
)

// Identity is what a valid token says of its bearer.
type Identity struct {
	Subject, Name, Email string
	Groups               []string
	nonce                string
}

// Verifier asks the provider for its keys when the first token comes, and
// caches them. It is safe for concurrent use.
type Verifier struct {
	Issuer, Audience string
	// GroupsClaim names a claim, or a path to one, as in realm_access.roles.
	GroupsClaim string

	mu       sync.Mutex
	provider *oidc.Provider
	failure  error
	failed   time.Time
}

// Verify checks a token's signature, issuer, audience and times.
func (v *Verifier) Verify(ctx context.Context, secret string) (Identity, error) {
	switch issuer := claimedIssuer(secret); issuer {
	case "":
		return Identity{}, ErrNoToken
	case v.Issuer:
	default:
		return Identity{}, fmt.Errorf("%w: its issuer is %.200q, not %q", ErrInvalid, issuer, v.Issuer)
	}
	provider, err := v.discover(ctx)
	if err != nil {
		return Identity{}, err
	}
	return v.identify(ctx, provider, oidc.Config{ClientID: v.Audience}, secret)
}

func (v *Verifier) identify(ctx context.Context, provider *oidc.Provider, checks oidc.Config, secret string) (Identity, error) {
	token, err := provider.Verifier(&checks).Verify(ctx, secret)
	if err != nil && strings.HasPrefix(err.Error(), "failed to verify signature: fetching keys") { // the library wraps nothing here
		return Identity{}, fmt.Errorf("%w: %w", ErrDown, err)
	}
	var claims map[string]any
	if err == nil {
		err = token.Claims(&claims)
	}
	if err != nil {
		return Identity{}, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if token.Subject == "" {
		return Identity{}, fmt.Errorf("%w: it names no subject", ErrInvalid)
	}
	identity := v.identityOf(claims)
	identity.nonce = token.Nonce
	return identity, nil
}

func (v *Verifier) identityOf(claims map[string]any) Identity {
	text := func(claim string) string { value, _ := claims[claim].(string); return value }
	name := cmp.Or(text("name"), text("preferred_username"), text("nickname"))
	return Identity{Subject: text("sub"), Name: name, Email: text("email"), Groups: stringsOf(claims, v.GroupsClaim)}
}

// add takes in what another source says of the same subject.
func (i *Identity) add(other Identity) {
	if other.Subject == i.Subject {
		i.Name, i.Email = cmp.Or(i.Name, other.Name), cmp.Or(i.Email, other.Email)
		i.Groups = slices.Compact(slices.Sorted(slices.Values(append(i.Groups, other.Groups...))))
	}
}

// claimedIssuer is unverified. It only keeps other kinds of secret from reaching the provider.
func claimedIssuer(secret string) string {
	parts := strings.SplitN(secret, ".", 4)
	if len(parts) != 3 {
		return ""
	}
	var claims struct {
		Issuer string `json:"iss"`
	}
	if payload, err := base64.RawURLEncoding.DecodeString(parts[1]); err != nil || json.Unmarshal(payload, &claims) != nil {
		return ""
	}
	return claims.Issuer
}

func (v *Verifier) discover(ctx context.Context) (*oidc.Provider, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.provider != nil || time.Since(v.failed) < retryDelay {
		return v.provider, v.failure
	}
	v.provider, v.failure = oidc.NewProvider(oidc.ClientContext(context.WithoutCancel(ctx), &http.Client{Timeout: timeout}), v.Issuer)
	if v.failure != nil {
		v.failure, v.failed = fmt.Errorf("%w: %w", ErrDown, v.failure), time.Now()
	}
	return v.provider, v.failure
}

// stringsOf reads a claim that is a list of strings, or one string.
func stringsOf(claims map[string]any, name string) (values []string) {
	switch claim := claims[name].(type) {
	case string:
		return []string{claim}
	case []any:
		for _, item := range claim {
			if value, ok := item.(string); ok {
				values = append(values, value)
			}
		}
		return values
	}
	outer, rest, _ := strings.Cut(name, ".")
	if inner, ok := claims[outer].(map[string]any); ok {
		return stringsOf(inner, rest)
	}
	return nil
}

// Client logs people in through the provider, by the code flow with PKCE.
type Client struct {
	Provider   *Verifier
	ID, Secret string
	// Scopes are asked for besides openid.
	Scopes []string
	Logger *slog.Logger
}

// Attempt is what a browser keeps while its user is at the provider.
type Attempt struct{ State, Nonce, Proof string }

// NewAttempt makes the secrets of one login.
func NewAttempt() Attempt { return Attempt{rand.Text(), rand.Text(), oauth2.GenerateVerifier()} }

func (c Client) config(ctx context.Context, callback string) (*oauth2.Config, *oidc.Provider, error) {
	provider, err := c.Provider.discover(ctx)
	if err != nil {
		return nil, nil, err
	}
	return &oauth2.Config{
		ClientID: c.ID, ClientSecret: c.Secret, Endpoint: provider.Endpoint(), RedirectURL: callback,
		Scopes: append([]string{oidc.ScopeOpenID}, slices.DeleteFunc(slices.Clone(c.Scopes), func(s string) bool { return s == oidc.ScopeOpenID })...),
	}, provider, nil
}

// Begin gives the provider's address for an attempt. It leads back to callback.
func (c Client) Begin(ctx context.Context, a Attempt, callback string) (string, error) {
	config, _, err := c.config(ctx, callback)
	if err != nil {
		return "", err
	}
	return config.AuthCodeURL(a.State, oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Proof)), nil
}

// Finish trades the code that the provider sent back for an identity.
func (c Client) Finish(ctx context.Context, a Attempt, callback, code string) (Identity, error) {
	config, provider, err := c.config(ctx, callback)
	if err != nil {
		return Identity{}, err
	}
	ctx = oidc.ClientContext(ctx, &http.Client{Timeout: timeout})
	granted, err := config.Exchange(ctx, code, oauth2.VerifierOption(a.Proof))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refusal.Response.StatusCode < http.StatusInternalServerError {
		return Identity{}, fmt.Errorf("%w: the provider refused the code: %s", ErrInvalid, refusal.ErrorCode)
	}
	if err != nil {
		return Identity{}, fmt.Errorf("%w: %w", ErrDown, err)
	}
	signed, _ := granted.Extra("id_token").(string)
	identity, err := c.Provider.identify(ctx, provider, oidc.Config{ClientID: c.ID}, signed)
	switch {
	case err != nil:
		return Identity{}, err
	case identity.nonce != a.Nonce:
		return Identity{}, fmt.Errorf("%w: it is for another login", ErrInvalid)
	}
	// Keycloak puts roles only in the access token, which is for another audience. Others' are no JWT.
	if access, err := c.Provider.identify(ctx, provider, oidc.Config{SkipClientIDCheck: true}, granted.AccessToken); err == nil {
		identity.add(access)
	}
	if provider.UserInfoEndpoint() != "" {
		identity.add(c.userInfo(ctx, provider, granted))
	}
	return identity, nil
}

// userInfo is empty if the provider does not give it, as the ID token is enough to log in.
func (c Client) userInfo(ctx context.Context, provider *oidc.Provider, granted *oauth2.Token) Identity {
	var claims map[string]any
	info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(granted))
	if err == nil {
		err = info.Claims(&claims)
	}
	if err != nil {
		c.Logger.Warn("the sign-on provider gave no UserInfo, so a login may lack groups", "error", err)
	}
	return c.Provider.identityOf(claims)
}
