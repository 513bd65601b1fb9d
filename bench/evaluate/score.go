package main

import "gonum.org/v1/gonum/stat"

// A report is a cluster, followed through time, that has passed the filters. It is judged as it stood at its highest rank.
type report struct {
	at    int // the position in the stream
	terms []string
	rank  float64
}

// raise makes r the other if that has the higher rank.
func (r *report) raise(other report) {
	if other.rank > r.rank {
		*r = other
	}
}

// subject returns the story that a report is about, or nil: one that has more than half of the report's terms,
// and was going on within the window. Of several it is the one that has most.
func (s *stream) subject(r report, windowPosts int) (best *story) {
	most := len(r.terms) / 2
	for _, planted := range s.stories {
		if r.at < planted.start || r.at > planted.end+windowPosts {
			continue
		}
		shared := 0
		for _, text := range r.terms {
			if planted.has(text) {
				shared++
			}
		}
		if shared > most {
			best, most = planted, shared
		}
	}
	return best
}

// A score has the measures of the paper's Table 3. Like the generator, its rules were fixed before any score was computed.
type score struct {
	reports   int
	found     int     // the planted events that are the subject of a report
	precision float64 // the share of the reports whose subject is an event; an advertisement is none
	recall    float64 // the share of all planted events that were found, however faint
	rank      float64 // the mean over the reports
	size      float64
}

func (s *stream) score(reports []report, windowPosts int) score {
	var ranks, sizes []float64
	found, right := map[*story]bool{}, 0
	for _, r := range reports {
		ranks, sizes = append(ranks, r.rank), append(sizes, float64(len(r.terms)))
		if subject := s.subject(r, windowPosts); subject != nil && !subject.advertisement {
			found[subject] = true
			right++
		}
	}
	events, _ := s.count()
	return score{len(reports), len(found), ratio(right, len(reports)), ratio(len(found), events), stat.Mean(ranks, nil), stat.Mean(sizes, nil)}
}

func ratio(part, whole int) float64 { return float64(part) / float64(whole) }
