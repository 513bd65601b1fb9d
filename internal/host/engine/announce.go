package engine

import (
	"slices"

	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// identity follows what stands for a user, which in mixed traffic may change with every quantum.
type identity struct {
	current string
	since   int64 // in quanta
	told    []string
}

// isNews is true for the first countedBy at once, and for each other one the first time that it has held for steady quanta.
func (i *identity) isNews(countedBy string, quanta, steady int64) bool {
	if countedBy != i.current {
		i.current, i.since = countedBy, quanta
	}
	if countedBy == "" || len(i.told) > 0 && quanta-i.since < steady || slices.Contains(i.told, countedBy) {
		return false
	}
	i.told = append(i.told, countedBy)
	return true
}

// announceStart says whether a new or restored detector has to learn.
func (e *Engine) announceStart(key partition.Key, stats *detector.Stats, restored bool) {
	switch {
	case restored && stats.Learning:
		e.logger.Info("Restored the saved state; still learning", zap.Stringer("learning_left", stats.LearningLeft), key.Field())
	case restored:
		e.logger.Info("Restored the saved state; ready to report topics", zap.Int("open_topics", stats.OpenTopics), key.Field())
	case e.settings.LearningPeriod > 0:
		e.logger.Info("Learning what is normal; no topic opens until the records span the learning period",
			zap.Stringer("learning_period", e.settings.LearningPeriod), key.Field())
	default:
		e.logger.Info("Ready to report topics; there is no learning period", key.Field())
	}
}

// announce logs the changes in a detector that an operator wants to know of.
func (e *Engine) announce(t *tenant, before, after *detector.Stats) {
	key := t.key
	if before.Learning && !after.Learning && e.settings.LearningPeriod > 0 {
		e.logger.Info("Learning is over; ready to report topics", zap.Int("terms", after.Terms), key.Field())
	}
	if t.identity.isNews(after.CountedBy, after.Quanta, int64(e.settings.Window)) {
		message := "Found what stands for a user"
		if after.CountedBy == "record" {
			message = "Found no user or trace id in most records, so each counts as a user; if they have one, name it in user_attributes"
		}
		e.logger.Info(message, zap.String("counted_by", after.CountedBy), key.Field())
	}
	if after.HeldBack > before.HeldBack {
		e.logger.Warn("Too many topics at once; those of lower rank are held back", zap.Int64("held_back", after.HeldBack-before.HeldBack), key.Field())
	}
}
