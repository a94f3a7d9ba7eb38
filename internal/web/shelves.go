package web

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"petrel/internal/document"
	"petrel/internal/elevation"
	"petrel/internal/store"
	"petrel/mission"
)

// shelfReply has one of its fields.
type shelfReply struct {
	Jobs  []string `json:"jobs,omitzero"`
	Files []string `json:"files,omitzero"`
}

func (s *Server) listSavedJobs(w http.ResponseWriter, _ *http.Request) {
	reply(w, http.StatusOK, shelfReply{Jobs: list(s.store.SavedJobs().Names())})
}

func (s *Server) listTerrain(w http.ResponseWriter, _ *http.Request) {
	reply(w, http.StatusOK, shelfReply{Files: list(s.store.Terrain().Names())})
}

func deleteFromShelf(shelf store.Shelf) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { settle(w, shelf.Delete(r.PathValue("name"))) }
}

// shelve keeps a request's body under the name in its path, if check passes it.
func shelve(w http.ResponseWriter, r *http.Request, shelf store.Shelf, check func(name string, data []byte) error) {
	name := r.PathValue("name")
	data, err := io.ReadAll(r.Body)
	if err != nil {
		refuse(w, err, http.StatusBadRequest)
		return
	}
	if err := check(name, data); err != nil {
		fail(w, http.StatusUnprocessableEntity, err.Error())
		return
	}
	settle(w, shelf.Put(name, data))
}

func (s *Server) saveTerrain(w http.ResponseWriter, r *http.Request) {
	shelve(w, r, s.store.Terrain(), func(name string, data []byte) error {
		if !elevation.IsFile(name) {
			return fmt.Errorf("%s is not named as an elevation file is: N47E008.hgt, N47E008.hgt.zip, N47E008.DAT or NAME.tif", document.Quote(name))
		}
		return elevation.FromBytes(name, data).Check()
	})
}

func (s *Server) saveJob(w http.ResponseWriter, r *http.Request) {
	shelve(w, r, s.store.SavedJobs(), func(name string, data []byte) error {
		if !strings.HasSuffix(name, ".json") {
			return errors.New("a saved job's name ends in .json")
		}
		_, err := s.readSaved(name, data)
		return err
	})
}

func (s *Server) openSavedJob(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	path, err := s.store.SavedJobs().Path(name)
	if err != nil {
		settle(w, err)
		return
	}
	data, err := document.ReadFile(path)
	if err != nil {
		fail(w, http.StatusInternalServerError, err.Error())
		return
	}
	sendFile(w, name, data)
}

// readSaved reads a job that may name no file but the Pi's terrain.
func (s *Server) readSaved(name string, data []byte) (mission.File, error) {
	u := &upload{terrain: s.store.Terrain()}
	file, err := mission.Decode(name, data, mission.DecodeOptions{Open: u.open, Locate: u.locate})
	if err == nil && file.Job == nil {
		err = fmt.Errorf("%s: is a plan or a mission, and only a job can be saved", name)
	}
	return file, err
}
