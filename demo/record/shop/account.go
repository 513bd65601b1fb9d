package main

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/jackc/pgx/v5/pgconn"
)

const uniqueViolation = "23505"

func (s *shop) login(r request) (any, error) {
	var valid bool
	err := s.db.QueryRowContext(r.Context(),
		"SELECT EXISTS (SELECT FROM users WHERE id = $1 AND password_hash = crypt($2, password_hash))",
		r.user, r.FormValue("password")).Scan(&valid)
	if err != nil {
		return nil, fmt.Errorf("look up user: %w", err)
	}
	if !valid {
		r.log.Warn("login failed", "error", "wrong password")
		return nil, refusal(http.StatusUnauthorized)
	}
	r.log.Info("user logged in")
	return map[string]string{"user_id": r.user}, nil
}

func (s *shop) subscribe(r request) (any, error) {
	_, err := s.db.ExecContext(r.Context(), "INSERT INTO subscribers (email) VALUES ($1)", r.FormValue("email"))
	if pgErr, ok := errors.AsType[*pgconn.PgError](err); ok && pgErr.Code == uniqueViolation {
		r.log.Error("could not subscribe to newsletter", "error", err)
		return nil, refusal(http.StatusConflict)
	}
	if err != nil {
		return nil, fmt.Errorf("add subscriber: %w", err)
	}
	r.log.Info("subscribed to newsletter")
	return map[string]bool{"subscribed": true}, nil
}
