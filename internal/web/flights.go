package web

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"

	"petrel/internal/daemon"
	"petrel/internal/report"
)

type (
	flightsReply struct {
		Flights []flightFolder `json:"flights"`
		HasData bool           `json:"has_data"`
	}
	flightFolder struct {
		Name   string          `json:"name"`
		Files  []string        `json:"files"`
		Result json.RawMessage `json:"result"`
	}
)

// listFlights gives the newest first. A flight that a power cut ended has a log and no result.
func (s *Server) listFlights(w http.ResponseWriter, _ *http.Request) {
	const most = 200
	folder, flights := os.DirFS(s.store.FlightsDir()), []flightFolder{}
	entries, _ := fs.ReadDir(folder, ".") // Before the first flight there is no folder.
	for _, e := range slices.Backward(entries) {
		files, _ := fs.ReadDir(folder, e.Name())
		var names []string
		for _, f := range files {
			if f.Type().IsRegular() {
				names = append(names, f.Name())
			}
		}
		if len(names) == 0 {
			continue
		}
		flight := flightFolder{Name: e.Name(), Files: names}
		if data, _ := fs.ReadFile(folder, path.Join(e.Name(), "result.json")); json.Valid(data) {
			flight.Result = data
		}
		if flights = append(flights, flight); len(flights) == most {
			break
		}
	}
	reply(w, http.StatusOK, flightsReply{flights, len(s.collected()) > 0})
}

func (s *Server) serveFlightFile(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name") + "/" + r.PathValue("file")
	file, err := os.OpenInRoot(s.store.FlightsDir(), name)
	if err == nil {
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if path.Ext(name) != ".png" {
				attach(w, r.PathValue("name")+"-"+info.Name())
			}
			http.ServeContent(w, r, name, info.ModTime(), file)
			return
		}
	}
	fail(w, http.StatusNotFound, "there is no such file")
}

// serveReport gives the one that was saved after the landing, and otherwise makes one from the log.
func (s *Server) serveReport(w http.ResponseWriter, r *http.Request) {
	dir, err := s.store.FlightDir(r.PathValue("name"))
	if err != nil {
		settle(w, err)
		return
	}
	html, err := os.ReadFile(filepath.Join(dir, report.FileName))
	switch {
	case !errors.Is(err, fs.ErrNotExist):
	case s.dispatcher.Busy():
		err = daemon.ErrArmed
	default:
		html, err = s.render(r.Context(), dir)
	}
	if err != nil {
		refuse(w, err, http.StatusInternalServerError)
		return
	}
	if r.URL.Query().Has("download") {
		attach(w, r.PathValue("name")+"-"+report.FileName)
	}
	// It holds users' text, so it gets no script and none of this server's standing.
	w.Header().Set("Content-Security-Policy", report.Policy+"; frame-ancestors 'none'; sandbox allow-modals")
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = w.Write(html) // A client that has gone needs no answer.
}

// render makes one report at a time, as a long log takes tens of megabytes.
func (s *Server) render(ctx context.Context, dir string) ([]byte, error) {
	s.rendering.Lock()
	defer s.rendering.Unlock()
	return report.Render(ctx, dir)
}

func (s *Server) deleteFlight(w http.ResponseWriter, r *http.Request) {
	settle(w, s.store.DeleteFlight(r.PathValue("name")))
}

func present(folders []packed) []packed {
	return slices.DeleteFunc(folders, func(p packed) bool { return !p.there() })
}

func (s *Server) serveFlightZip(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	serveZip(w, name, present([]packed{{s.store.FlightsDir(), name, name}}))
}

// collected is the data of real nodes, and that of simulated ones, which lies with its flights.
func (s *Server) collected() []packed {
	folders := []packed{{s.store.DataDir(), ".", ""}}
	flights, _ := os.ReadDir(s.store.FlightsDir()) // Before the first flight there is no folder.
	for _, flight := range flights {
		folders = append(folders, packed{s.store.FlightsDir(), path.Join(flight.Name(), "data"), path.Join("simulated", flight.Name())})
	}
	return present(folders)
}

func (s *Server) serveDataZip(w http.ResponseWriter, _ *http.Request) {
	serveZip(w, "data", s.collected())
}
