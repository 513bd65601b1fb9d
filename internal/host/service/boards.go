package service

import (
	"strings"

	"go.opentelemetry.io/collector/component"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// attachBoards has the collector's log_topics extensions, if it has any, show what the engine finds.
func (s *Service) attachBoards(host component.Host) {
	boards := board.Find(host)
	if len(boards) == 0 || s.cfg.Mode == config.ModeDigest {
		return
	}
	s.boards = board.Attach(boards, board.Source{
		Name:     strings.ToLower(s.kind.String()) + "s::" + s.id.String(),
		Settings: config.DetectorSettings(s.cfg),
		MaxBytes: s.engine.MakeRoomFor(func(key partition.Key, q detector.Quantum) { s.boards.Watch(key, q) }),
		Look:     s.engine.Look,
	})
}
