package logtopicsextension

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"strconv"
	"strings"

	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/report/jsonl"
	"github.com/logtopics/logtopicsprocessor/internal/report/live"
	"github.com/logtopics/logtopicsprocessor/internal/report/page"
)

// maxReaders bounds the answers on their way, and so the memory that slow readers can hold until write_timeout.
const maxReaders = 64

func routes(wall *live.Wall, logger *zap.Logger) http.Handler {
	s := &sender{press: newPress(), readers: make(chan struct{}, maxReaders), logger: logger}
	pageOf := func(span live.Span) *document {
		return &document{contentType: "text/html; charset=utf-8", write: func(w io.Writer) error { return page.WriteLive(w, wall.Look(span)) }}
	}
	hour, day := pageOf(live.Hour), pageOf(live.Day)
	topics := &document{contentType: "application/json", write: func(w io.Writer) error { return jsonl.WriteTopics(w, wall.Look(live.Hour).Events()) }}

	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Get("span") == "day" {
			s.send(w, r, day)
		} else {
			s.send(w, r, hour)
		}
	})
	mux.HandleFunc("GET /api/topics", func(w http.ResponseWriter, r *http.Request) { s.send(w, r, topics) })
	return mux
}

type sender struct {
	press   *press
	readers chan struct{}
	logger  *zap.Logger
}

func (s *sender) send(w http.ResponseWriter, r *http.Request, d *document) {
	select {
	case s.readers <- struct{}{}:
		defer func() { <-s.readers }()
	default:
		w.Header().Set("Retry-After", "5")
		http.Error(w, "The page has too many readers at once; try again in a moment.", http.StatusServiceUnavailable)
		return
	}
	packed, err := s.press.print(r.Context(), d)
	var body io.Reader = bytes.NewReader(packed)
	if err == nil && !acceptsGzip(r) {
		body, err = gzip.NewReader(body)
	} else if err == nil {
		w.Header().Set("Content-Encoding", "gzip")
	}
	if err != nil {
		if r.Context().Err() == nil {
			s.logger.Error("Cannot write the page. Please report this as a bug", zap.Error(err))
		}
		http.Error(w, "The page could not be written; the collector's log says why.", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", d.contentType)
	w.Header().Add("Vary", "Accept-Encoding")
	_, _ = io.Copy(w, body) // it fails only if the reader has left
}

func acceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(r.Header.Get("Accept-Encoding"), ",") {
		if name, weight, weighted := strings.Cut(strings.ReplaceAll(coding, " ", ""), ";q="); name == "gzip" {
			q, _ := strconv.ParseFloat(weight, 64)
			return !weighted || q > 0
		}
	}
	return false
}
