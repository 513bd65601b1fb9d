package main

import (
	"fmt"
	"net/http"
	"strconv"
)

func (r request) cartKey() string { return "cart:" + r.user }

func (s *shop) cartItems(r request) ([]string, error) {
	items, err := s.redis.LRange(r.Context(), r.cartKey(), 0, -1).Result()
	if err != nil {
		return nil, fmt.Errorf("load cart: %w", err)
	}
	return items, nil
}

func (s *shop) cart(r request) (any, error) {
	return s.cartItems(r)
}

func (s *shop) addToCart(r request) (any, error) {
	id, err := strconv.Atoi(r.FormValue("product_id"))
	if err != nil {
		return nil, refusal(http.StatusBadRequest)
	}
	items, err := s.redis.RPush(r.Context(), r.cartKey(), id).Result()
	if err != nil {
		return nil, fmt.Errorf("add to cart: %w", err)
	}
	r.log.Info("item added to cart", "product_id", id, "items", items)
	return map[string]int64{"items": items}, nil
}

func (s *shop) emptyCart(r request) (any, error) {
	if err := s.redis.Del(r.Context(), r.cartKey()).Err(); err != nil {
		return nil, fmt.Errorf("empty cart: %w", err)
	}
	r.log.Info("cart emptied")
	return map[string]int64{"items": 0}, nil
}
