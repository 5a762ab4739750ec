package store

import (
	"context"

	"fieldbook/store/internal/access"
)

// Scope is something that a token allows.
type Scope = access.Scope

const (
	// MayRead allows every page, list and download.
	MayRead = access.MayRead
	// MaySubmit allows sending files, and following those to their results.
	MaySubmit = access.MaySubmit
	// MayEdit allows decisions, such as pins. It includes MayRead.
	MayEdit = access.MayEdit
)

// Token lets its bearer use the web site. Only the hash of its secret is kept.
type Token = access.Token

// CreateToken makes a token and returns its secret, which cannot be had again.
func (s *Store) CreateToken(ctx context.Context, name string, scopes []Scope) (secret string, err error) {
	return access.CreateToken(ctx, s.pool, name, scopes)
}

// Tokens lists every token, revoked ones included, oldest first.
func (s *Store) Tokens(ctx context.Context) ([]Token, error) {
	return access.Tokens(ctx, s.pool)
}

// Token returns the token that has a secret. The error wraps ErrNotFound if
// there is none, or if it is revoked.
func (s *Store) Token(ctx context.Context, secret string) (Token, error) {
	return access.TokenFor(ctx, s.pool, secret)
}

// RevokeToken ends the token in force that has a name.
func (s *Store) RevokeToken(ctx context.Context, name string) error {
	return access.RevokeToken(ctx, s.pool, name)
}

// AddReader sets up a login that can read schema report and nothing else, or
// gives an existing one a new password. The password is not kept.
func (s *Store) AddReader(ctx context.Context, name string) (password string, err error) {
	return access.AddReader(ctx, s.pool, name)
}

// RemoveReader drops a login that AddReader made.
func (s *Store) RemoveReader(ctx context.Context, name string) error {
	return access.RemoveReader(ctx, s.pool, name)
}

// Readers returns the names of the logins that AddReader made on this server.
func (s *Store) Readers(ctx context.Context) ([]string, error) {
	return access.Readers(ctx, s.pool)
}
