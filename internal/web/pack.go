package web

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"petrel/internal/daemon"
)

const maxPackFormBytes = 4096

// readPackName takes a form in either encoding.
func readPackName(w http.ResponseWriter, r *http.Request) (string, error) {
	r.Body = http.MaxBytesReader(w, r.Body, maxPackFormBytes)
	if err := r.ParseForm(); err != nil {
		return "", err
	}
	if err := r.ParseMultipartForm(maxPackFormBytes); err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return "", err
	}
	if !r.PostForm.Has("name") {
		return "", errors.New("give the form field name; leave it empty for a pack without one")
	}
	return strings.TrimSpace(r.PostForm.Get("name")), nil
}

func (s *Server) fitPack(w http.ResponseWriter, r *http.Request) {
	name, err := readPackName(w, r)
	if _, large := errors.AsType[*http.MaxBytesError](err); large {
		fail(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the limit of this form is %d bytes", maxPackFormBytes))
		return
	} else if err != nil {
		fail(w, http.StatusBadRequest, err.Error())
		return
	}
	switch err := s.dispatcher.FitPack(name); {
	case errors.Is(err, daemon.ErrBusy):
		fail(w, http.StatusConflict, "the pack cannot be named while the vehicle is armed")
	case err != nil:
		fail(w, http.StatusUnprocessableEntity, err.Error())
	default:
		s.notePack(name)
		reply(w, http.StatusOK, object{"pack": nullableText(name)})
	}
}

func (c *statusCache) notePack(name string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.namedPack = &name
}

// pack is the vehicle's, or while there is none, the name that it will be given.
func (c *statusCache) pack() string {
	switch {
	case c.connected():
		return c.status.Guard.Pack
	case c.namedPack != nil:
		return *c.namedPack
	}
	return c.battery.Pack
}

// configuredPacks are the names that the config knows.
func (c *statusCache) configuredPacks() []string {
	names := []string{}
	for _, p := range c.battery.Packs {
		names = append(names, p.Name)
	}
	if usual := c.battery.Pack; usual != "" && !slices.Contains(names, usual) {
		names = append(names, usual)
	}
	return names
}
