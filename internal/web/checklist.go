package web

import (
	"context"
	"net/http"
	"sync"
	"time"

	"petrel/internal/doctor"
	"petrel/internal/flight/control"
)

func (s *Server) serveDoctor(w http.ResponseWriter, r *http.Request) {
	findings := s.dispatcher.Examination().Run(r.Context())
	reply(w, http.StatusOK, doctor.ReportOf(findings))
}

// findingsCache spares the disk, which the doctor writes to, while the page asks every second.
type findingsCache struct {
	mu       sync.Mutex
	findings []doctor.Finding
	madeAt   time.Time
	madeFor  circumstances
}

// circumstances are what findings do not outlast.
type circumstances struct {
	connected bool
	phase     control.Phase
	pack      string
}

func (s *Server) serveChecklist(w http.ResponseWriter, r *http.Request) {
	checks := s.checklist(r.Context())
	type checklistReply struct {
		Verdict doctor.Verdict   `json:"verdict"`
		Checks  []doctor.Finding `json:"checks"`
	}
	reply(w, http.StatusOK, checklistReply{doctor.Worst(checks), checks})
}

func (s *Server) checklist(ctx context.Context) []doctor.Finding {
	const keptFor = 5 * time.Second
	examination, status, cache := s.dispatcher.Examination(), s.fresh(), &s.findings
	now := circumstances{status.Mode != "", status.Phase, status.Guard.Pack}
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if time.Since(cache.madeAt) > keptFor || cache.madeFor != now {
		// Others will be given these findings, so this client's going must not spoil them.
		cache.findings = examination.Run(context.WithoutCancel(ctx))
		cache.madeAt = time.Now()
		cache.madeFor = now
	}
	return examination.Checklist(cache.findings, status)
}
