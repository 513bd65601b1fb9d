// Shop is the application of the demo recording: a catalogue, accounts and orders in PostgreSQL,
// carts and a product cache in Redis.
package main

import (
	"database/sql"
	"encoding/json"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"os"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"
	"github.com/redis/go-redis/v9"
)

// timeout is long, so that a busy machine adds no fault of its own.
const timeout = 45 * time.Second

type shop struct {
	db    *sql.DB
	redis *redis.Client
}

func main() {
	slog.SetDefault(slog.New(slog.NewJSONHandler(os.Stdout, nil)))
	if err := run(); err != nil {
		slog.Error("server stopped", "error", err)
		os.Exit(1)
	}
}

func run() error {
	db, err := sql.Open("pgx", "postgres://shop@127.0.0.1:28432/shop?sslmode=disable")
	if err != nil {
		return err
	}
	db.SetMaxOpenConns(10)
	db.SetConnMaxLifetime(5 * time.Second)
	s := &shop{
		db:    db,
		redis: redis.NewClient(&redis.Options{Addr: "127.0.0.1:28479", DialTimeout: timeout, ReadTimeout: timeout}),
	}

	mux := http.NewServeMux()
	mux.Handle("GET /api/products/{id}", handler(s.product))
	mux.Handle("GET /api/search", handler(s.search))
	mux.Handle("POST /api/login", handler(s.login))
	mux.Handle("POST /api/newsletter", handler(s.subscribe))
	mux.Handle("GET /api/cart", handler(s.cart))
	mux.Handle("POST /api/cart", handler(s.addToCart))
	mux.Handle("DELETE /api/cart", handler(s.emptyCart))
	mux.Handle("POST /api/checkout", handler(s.checkout))

	listener, err := net.Listen("tcp", "127.0.0.1:28481")
	if err != nil {
		return err
	}
	slog.Info("listening", "address", listener.Addr().String())
	server := &http.Server{Handler: mux, ReadHeaderTimeout: timeout}
	return server.Serve(listener)
}

// A request is an HTTP request with its user and a logger that names both.
type request struct {
	*http.Request
	user string
	log  *slog.Logger
}

// A refusal is an error that is the customer's to fix. Its value is the HTTP status.
type refusal int

func (r refusal) Error() string { return http.StatusText(int(r)) }

// A handler returns the value to send as JSON.
type handler func(request) (any, error)

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	user := r.Header.Get("X-User-Id")
	log := slog.With("user_id", user, "method", r.Method, "path", r.URL.Path)
	reply, err := h(request{r, user, log})
	if status, ok := errors.AsType[refusal](err); ok {
		http.Error(w, status.Error(), int(status))
		return
	}
	if err != nil {
		log.Error("request failed", "error", err)
		http.Error(w, "Internal Server Error", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	if err := json.NewEncoder(w).Encode(reply); err != nil {
		log.Warn("reply not sent", "error", err)
	}
}
