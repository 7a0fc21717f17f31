package metrics

import (
	"sync"
	"unicode/utf8"
)

const (
	maxLabelValues = 100
	otherLabel     = "other"
)

// labelSet bounds the values of one label, so that no client can make the number of series grow without limit.
type labelSet struct {
	mu   sync.Mutex
	seen map[string]struct{}
}

// admit returns value, or otherLabel if the set is full or Prometheus would refuse the value.
func (s *labelSet) admit(value string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, ok := s.seen[value]; ok {
		return value
	}
	if len(s.seen) == maxLabelValues || value == "" || !utf8.ValidString(value) {
		return otherLabel
	}
	if s.seen == nil {
		s.seen = map[string]struct{}{}
	}
	s.seen[value] = struct{}{}
	return value
}
