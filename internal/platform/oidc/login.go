package oidc

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// Client logs people in through the provider, by the code flow with PKCE.
type Client struct {
	Provider   *Verifier
	ID, Secret string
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
		Scopes: []string{oidc.ScopeOpenID, "profile", "email"},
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
	granted, err := config.Exchange(oidc.ClientContext(ctx, &http.Client{Timeout: timeout}), code, oauth2.VerifierOption(a.Proof))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refusal.Response.StatusCode < http.StatusInternalServerError {
		return Identity{}, fmt.Errorf("%w: the provider refused the code: %s", ErrInvalid, refusal.ErrorCode)
	}
	if err != nil {
		return Identity{}, fmt.Errorf("%w: %w", ErrDown, err)
	}
	signed, _ := granted.Extra("id_token").(string)
	identity, err := c.Provider.identify(ctx, provider, c.ID, signed)
	if err == nil && identity.nonce != a.Nonce {
		return Identity{}, fmt.Errorf("%w: it is for another login", ErrInvalid)
	}
	return identity, err
}
