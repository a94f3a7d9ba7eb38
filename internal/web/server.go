// Package web serves the pilot's page, its JSON API and metrics. Nothing in it can arm or steer the vehicle.
package web

import (
	"context"
	"embed"
	"encoding/json"
	"io/fs"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"petrel/internal/config"
	"petrel/internal/daemon"
	"petrel/internal/flight"
	"petrel/internal/store"
	"petrel/mission"
)

// Version is the version of the API's documents.
const Version = 1

//go:embed page
var page embed.FS

// Dispatcher takes jobs for the vehicle, and the name of its pack.
type Dispatcher interface {
	Propose(ctx context.Context, name string, file mission.File) (*daemon.Proposal, error)
	Submit(*daemon.Proposal) error
	FitPack(name string) error
}

// Server is the page and its API.
type Server struct {
	statusCache
	auth       auth
	dispatcher Dispatcher
	store      store.Store
	routes     *http.ServeMux

	// planning lets one job be planned at a time, and guards the last proposal.
	planning   sync.Mutex
	proposal   *daemon.Proposal
	proposalID string
}

// New makes a server. With an empty token it asks for none.
func New(dispatcher Dispatcher, state store.Store, token []byte, settings config.Config) *Server {
	s := &Server{auth: newAuth(token, settings.Web.Hosts), dispatcher: dispatcher, store: state, routes: http.NewServeMux()}
	s.battery = settings.Battery
	s.status = flight.Absent("")
	files, _ := fs.Sub(page, "page") // The name is valid.
	s.routes.Handle("GET /", http.FileServerFS(files))
	s.routes.HandleFunc("POST /api/login", s.auth.login)
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /api/status":                s.serveStatus,
		"GET /api/plan":                  s.servePlan,
		"POST /api/jobs":                 s.proposeJob,
		"POST /api/jobs/{id}/upload":     s.submitJob,
		"POST /api/pack":                 s.fitPack,
		"GET /api/flights":               s.listFlights,
		"GET /api/flights/{name}/{file}": s.serveFlightFile,
		"GET /api/flights/{name}":        s.serveFlightZip,
		"GET /api/data":                  s.serveDataZip,
		"GET /metrics":                   s.serveMetrics,
	} {
		s.routes.HandleFunc(pattern, s.auth.requireToken(handler))
	}
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.auth.allow(w, r) {
		s.routes.ServeHTTP(w, r)
	}
}

// Run serves until ctx ends. It keeps trying an address that is taken, or that the network does not have yet.
func (s *Server) Run(ctx context.Context, address string, log zerolog.Logger) {
	const retryAfter = 5 * time.Second
	server := &http.Server{Handler: s, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute, IdleTimeout: time.Minute, MaxHeaderBytes: 16 << 10}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	for told := false; ctx.Err() == nil; told = true {
		listener, err := net.Listen("tcp", address)
		if err == nil {
			log.Info().Msgf("the page is at http://%s", listener.Addr())
			err = server.Serve(listener)
		}
		if !told && ctx.Err() == nil {
			log.Warn().Msgf("the page is not served yet: %v; see web.listen in the config", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(retryAfter):
		}
	}
}

type object = map[string]any

func reply(w http.ResponseWriter, code int, body object) {
	body["version"] = Version
	data, err := json.Marshal(body)
	if err != nil {
		fail(w, http.StatusInternalServerError, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_, _ = w.Write(data) // A client that has gone needs no answer.
}

func fail(w http.ResponseWriter, code int, why string) { reply(w, code, object{"error": why}) }
