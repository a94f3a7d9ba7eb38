package web

import (
	"fmt"
	"io/fs"
	"net/http"

	"petrel/internal/daemon"
	"petrel/internal/units"
)

// The limits of a request's body: one with files, and one with only a few fields.
const (
	maxUploadBytes = 16 << 20
	maxFormBytes   = 4096
)

// route is one of the API's. All need the token.
type route struct {
	pattern string
	handler http.HandlerFunc
	// mostBytes is 0 for a route that only reads. Any other is refused while the vehicle is armed.
	mostBytes int64
}

func (s *Server) api() []route {
	return []route{
		{"GET /api/status", s.serveStatus, 0},
		{"GET /api/plan", s.servePlan, 0},
		{"GET /api/route", s.serveRoute, 0},
		{"GET /api/doctor", s.serveDoctor, 0},
		{"GET /api/checklist", s.serveChecklist, 0},
		{"POST /api/pack", s.fitPack, maxFormBytes},

		{"POST /api/jobs", s.proposeJob, maxUploadBytes},
		{"POST /api/calibration", s.proposeCalibration, maxFormBytes},
		{"GET /api/jobs/{id}/{format}", s.exportProposal, 0},
		{"POST /api/jobs/{id}/upload", s.submitProposal, maxFormBytes},
		{"POST /api/jobs/{id}/queue", s.enqueueProposal, maxFormBytes},
		{"DELETE /api/jobs/next", s.cancelJob, maxFormBytes},
		{"GET /api/queue", s.listQueue, 0},
		{"POST /api/queue/{name}", s.reorderJob, maxFormBytes},
		{"DELETE /api/queue/{name}", s.cancelJob, maxFormBytes},

		{"GET /api/saved", s.listSavedJobs, 0},
		{"GET /api/saved/{name}", s.openSavedJob, 0},
		{"PUT /api/saved/{name}", s.saveJob, maxUploadBytes},
		{"DELETE /api/saved/{name}", deleteFromShelf(s.store.SavedJobs()), maxFormBytes},
		{"GET /api/terrain", s.listTerrain, 0},
		{"PUT /api/terrain/{name}", s.saveTerrain, maxUploadBytes},
		{"DELETE /api/terrain/{name}", deleteFromShelf(s.store.Terrain()), maxFormBytes},
		{"GET /api/map", s.background.describe, 0},
		{"GET /api/map/{z}/{x}/{y}", s.background.serveTile, 0},

		{"GET /api/flights", s.listFlights, 0},
		{"GET /api/flights/{name}", s.serveFlightZip, 0},
		{"GET /api/flights/{name}/{file}", s.serveFlightFile, 0},
		{"GET /api/flights/{name}/report.html", s.serveReport, 0},
		{"DELETE /api/flights/{name}", s.deleteFlight, maxFormBytes},
		{"GET /api/data", s.serveDataZip, 0},
		{"GET /metrics", s.serveMetrics, 0},
	}
}

func (s *Server) addRoutes() {
	files, _ := fs.Sub(page, "page") // The name is valid.
	s.routes.Handle("GET /", http.FileServerFS(files))
	s.routes.HandleFunc("POST /api/login", s.auth.login)
	for _, r := range s.api() {
		handler := r.handler
		if r.mostBytes > 0 {
			handler = s.onTheGround(handler, r.mostBytes)
		}
		s.routes.HandleFunc(r.pattern, s.auth.requireToken(handler))
	}
}

// onTheGround bounds a request's body, and refuses it while the vehicle is armed.
func (s *Server) onTheGround(handler http.HandlerFunc, mostBytes int64) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, mostBytes)
		switch {
		case r.ContentLength > mostBytes:
			refuse(w, &http.MaxBytesError{Limit: mostBytes}, 0)
		case s.dispatcher.Busy():
			refuse(w, daemon.ErrArmed, 0)
		default:
			handler(w, r)
		}
	}
}

func tooLarge(limitBytes int64) string {
	return fmt.Sprintf("the limit of this request is %s", units.Bytes(limitBytes))
}
