package cli

import (
	"bytes"
	"io"
	"log/slog"
	"sync/atomic"
	"time"
)

// A logQueue writes records on a goroutine of its own, so that a log which nobody reads stops no request.
type logQueue struct {
	records chan []byte
	dropped atomic.Int64
}

const queuedRecords = 1024

// logger returns one that writes to standard error. Where that falls too far behind, it drops records, and counts them.
func (s *session) logger() *slog.Logger {
	newLogger := func(w io.Writer) *slog.Logger {
		if s.JSON {
			return slog.New(slog.NewJSONHandler(w, nil))
		}
		return slog.New(slog.NewTextHandler(w, nil))
	}
	q := &logQueue{records: make(chan []byte, queuedRecords)}
	go func() {
		for record := range q.records {
			s.stderr.Write(record)
			if dropped := q.dropped.Swap(0); dropped > 0 {
				newLogger(s.stderr).Warn("the log was not read in time", "dropped", dropped)
			}
		}
	}()
	s.closeLater(q)
	return newLogger(q)
}

// Write takes one record.
func (q *logQueue) Write(record []byte) (int, error) {
	select {
	case q.records <- bytes.Clone(record):
	default:
		q.dropped.Add(1)
	}
	return len(record), nil
}

// Close waits up to a second for all records to be written.
func (q *logQueue) Close() error {
	q.Write(nil) // which leaves the queue only after the last has been
	for start := time.Now(); len(q.records) > 0 && time.Since(start) < time.Second; {
		time.Sleep(time.Millisecond)
	}
	return nil
}
