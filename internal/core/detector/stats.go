package detector

import "time"

// Stats describe a detector.
type Stats struct {
	// Totals since New or Restore. Counted, Empty and Backfill add up to the messages observed.
	Counted   int64
	Empty     int64 // with no terms
	Backfill  int64 // later than clock.LateQuanta
	Quanta    int64 // the times that cells were judged
	Evictions int64 // lines that Shrink forgot
	HeldBack  int64 // topics that had to wait for topic.MaxOpensPerMinute

	Terms, Nodes, Edges, OpenTopics int
	Agents                          int // that have sent digests of late
	Learning                        bool
	LearningLeft                    time.Duration
	// CountedBy is what stood for a user in most records of the last quantum that had any.
	CountedBy string
}

// Stats returns the detector's figures.
func (d *Detector) Stats() Stats {
	s := d.stats
	s.Terms = d.judge.Terms()
	s.Nodes, s.Edges = d.judge.ActiveGraph().Len()
	s.HeldBack, s.Agents = d.teller.HeldBack, d.agents.Len()
	s.Learning, s.LearningLeft = d.learning(), max(0, d.settings.LearningPeriod-d.age)
	return s
}
