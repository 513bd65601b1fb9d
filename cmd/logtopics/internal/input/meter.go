package input

// meter measures progress in bytes as stored. Those that are sorted count half when they are read,
// and the other half as their records are delivered.
type meter struct {
	report func(done, total int64)
	total  int64

	streamed, sorted  int64 // bytes
	queued, delivered int64 // sorted records
}

func (m *meter) expect(size int64) {
	if size < 0 || m.total < 0 {
		m.total = -1
	} else {
		m.total += size
	}
}

func (m *meter) tell() {
	if m.report == nil {
		return
	}
	share := float64(m.delivered) / float64(max(m.queued, 1))
	m.report(m.streamed+int64(float64(m.sorted)*(1+share)/2), m.total)
}
