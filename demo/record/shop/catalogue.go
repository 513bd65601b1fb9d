package main

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"
)

// product answers from the cache if it can, and from the database otherwise.
func (s *shop) product(r request) (any, error) {
	id, err := strconv.Atoi(r.PathValue("id"))
	if err != nil {
		return nil, refusal(http.StatusBadRequest)
	}
	key := "product:" + strconv.Itoa(id)
	product, cacheErr := s.redis.Get(r.Context(), key).Bytes()
	if cacheErr == nil {
		return json.RawMessage(product), nil
	}
	missed := errors.Is(cacheErr, redis.Nil)
	if !missed {
		r.log.Warn("cache read failed", "key", key, "error", cacheErr)
	}

	err = s.db.QueryRowContext(r.Context(), "SELECT to_json(p) FROM products p WHERE id = $1", id).Scan(&product)
	if errors.Is(err, sql.ErrNoRows) {
		r.log.Warn("product not found", "product_id", id)
		return nil, refusal(http.StatusNotFound)
	}
	if err != nil {
		return nil, fmt.Errorf("load product: %w", err)
	}
	if missed {
		if err := s.redis.Set(r.Context(), key, product, time.Minute).Err(); err != nil {
			r.log.Warn("cache write failed", "key", key, "error", err)
		}
	}
	return json.RawMessage(product), nil
}

func (s *shop) search(r request) (any, error) {
	var (
		query    = r.FormValue("q")
		count    int
		products []byte
	)
	err := s.db.QueryRowContext(r.Context(),
		"SELECT count(*), coalesce(json_agg(p), '[]') FROM products p WHERE strpos(name, $1) > 0",
		query).Scan(&count, &products)
	if err != nil {
		return nil, fmt.Errorf("search products: %w", err)
	}
	r.log.Info("search completed", "query", query, "results", count)
	return json.RawMessage(products), nil
}
