package main

import (
	"database/sql"
	"errors"
	"fmt"
	"net/http"
)

// declinedCards stands in for a payment provider: these test cards fail, and all others pay.
var declinedCards = map[string]string{
	"tok_no_funds": "card declined: insufficient funds",
	"tok_expired":  "card declined: expired card",
}

func (s *shop) checkout(r request) (any, error) {
	items, err := s.cartItems(r)
	if err != nil {
		return nil, err
	}
	if len(items) == 0 {
		r.log.Warn("checkout with an empty cart")
		return nil, refusal(http.StatusBadRequest)
	}
	order, err := s.placeOrder(r, items)
	if err != nil {
		return nil, fmt.Errorf("place order: %w", err)
	}
	r.log.Info("order placed", "order_id", order, "items", len(items))
	if err := s.redis.Del(r.Context(), r.cartKey()).Err(); err != nil {
		r.log.Warn("cart not cleared after order", "order_id", order, "error", err)
	}
	return map[string]int{"order_id": order}, nil
}

// placeOrder takes the items from stock and charges the card, or does neither. It returns the order's id.
func (s *shop) placeOrder(r request, items []string) (int, error) {
	tx, err := s.db.BeginTx(r.Context(), nil)
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }()

	var total int
	for _, item := range items {
		var cents int
		err = tx.QueryRowContext(r.Context(),
			"UPDATE products SET stock = stock - 1 WHERE id = $1 AND stock > 0 RETURNING cents", item).Scan(&cents)
		if errors.Is(err, sql.ErrNoRows) {
			r.log.Warn("product out of stock", "product_id", item)
			return 0, refusal(http.StatusConflict)
		}
		if err != nil {
			return 0, err
		}
		total += cents
	}
	if reason, declined := declinedCards[r.FormValue("card")]; declined {
		r.log.Error("payment failed", "amount_cents", total, "error", reason)
		return 0, refusal(http.StatusPaymentRequired)
	}
	var order int
	err = tx.QueryRowContext(r.Context(),
		"INSERT INTO orders (user_id, cents) VALUES ($1, $2) RETURNING id", r.user, total).Scan(&order)
	if err != nil {
		return 0, err
	}
	return order, tx.Commit()
}
