// Package web serves the pilot's page, its JSON API and metrics. Nothing in it can arm or steer the vehicle.
package web

import (
	"context"
	"embed"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"petrel/internal/config"
	"petrel/internal/daemon"
	"petrel/internal/doctor"
	"petrel/internal/flight/control"
	"petrel/internal/flight/preflight"
	"petrel/internal/queue"
	"petrel/internal/store"
	"petrel/mission"
)

// Version is the version of the API's documents.
const Version = 1

//go:embed page
var page embed.FS

// Dispatcher is the daemon, as far as the page may use it.
type Dispatcher interface {
	Busy() bool
	Examination() doctor.Examination
	FitPack(name string) error

	Propose(ctx context.Context, name string, file mission.File, evenIfRefused bool) (*daemon.Proposal, error)
	ProposeCalibration(context.Context, preflight.Pattern) (*daemon.Proposal, error)
	Submit(*daemon.Proposal) error
	Enqueue(*daemon.Proposal) error

	Queue() []queue.Entry
	Reorder(name string, turn int) error
	Cancel(name string) error
}

// Server is the page and its API.
type Server struct {
	statusCache
	auth       auth
	dispatcher Dispatcher
	store      store.Store
	routes     *http.ServeMux

	proposals  proposals
	drawings   drawingCache
	findings   findingsCache
	background background
	rendering  sync.Mutex
}

// New makes a server. With an empty token it asks for none.
func New(dispatcher Dispatcher, state store.Store, token []byte, settings config.Config) *Server {
	s := &Server{auth: newAuth(token, settings.Web), dispatcher: dispatcher, store: state, routes: http.NewServeMux()}
	s.battery = settings.Battery
	s.status = control.Absent("")
	s.background.settings = settings.Web
	s.addRoutes()
	return s
}

// Watch takes the daemon's status.
func (s *Server) Watch(status control.Status) {
	if status.Armed {
		s.proposals.drop()
	}
	s.update(status)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.auth.allow(w, r) {
		s.routes.ServeHTTP(w, r)
	}
}

// Run serves until ctx ends. It keeps trying an address that is taken, or that the network does not have yet.
func (s *Server) Run(ctx context.Context, address string, log zerolog.Logger) {
	const retryAfter = 5 * time.Second
	server := &http.Server{
		Handler: s, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute, IdleTimeout: time.Minute, MaxHeaderBytes: 16 << 10,
	}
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
