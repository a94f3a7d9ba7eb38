package web

import (
	"net/http"
	"slices"
	"strings"
)

func (s *Server) fitPack(w http.ResponseWriter, r *http.Request) {
	if err := readForm(r, "name"); err != nil {
		refuse(w, err, http.StatusBadRequest)
		return
	}
	if !r.PostForm.Has("name") {
		fail(w, http.StatusBadRequest, "give the form field name; leave it empty for a pack without one")
		return
	}
	name := strings.TrimSpace(r.PostForm.Get("name"))
	if err := s.dispatcher.FitPack(name); err != nil {
		refuse(w, err, http.StatusUnprocessableEntity)
		return
	}
	s.notePack(name)
	type packReply struct {
		Pack *string `json:"pack"`
	}
	reply(w, http.StatusOK, packReply{nullableText(name)})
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
