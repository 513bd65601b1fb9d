package service

import (
	"fmt"
	"sync"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/component/componentstatus"
	"go.uber.org/zap"
)

// health tells of trouble with storage, in the log and in the component's status. It is safe for concurrent use.
type health struct {
	host    component.Host
	storage component.ID
	logger  *zap.Logger

	mu      sync.Mutex
	failing bool
}

func (h *health) fail(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.logger.Error("Storage failed; detection goes on without it, and it is tried again every minute", zap.Stringer("storage", h.storage), zap.Error(err))
	if !h.failing {
		h.failing = true
		componentstatus.ReportStatus(h.host, componentstatus.NewRecoverableErrorEvent(fmt.Errorf("storage %q failed: %w", h.storage, err)))
	}
}

func (h *health) succeed() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.failing {
		h.failing = false
		h.logger.Info("Storage works again", zap.Stringer("storage", h.storage))
		componentstatus.ReportStatus(h.host, componentstatus.NewEvent(componentstatus.StatusOK))
	}
}
