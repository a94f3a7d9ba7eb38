package web

import (
	"cmp"
	"fmt"
	"net/http"
	"path"
	"strconv"
	"strings"

	"petrel/internal/daemon"
	"petrel/mission"
)

func (s *Server) exportProposal(w http.ResponseWriter, r *http.Request) {
	p := s.proposals.find(w, r)
	if p == nil {
		return
	}
	name := strings.TrimSuffix(p.Name, path.Ext(p.Name))
	var data []byte
	var err error
	switch r.PathValue("format") {
	case "job":
		name += ".json"
		data = p.Content
	case "kml":
		name += ".kml"
		data, err = mission.KML(p.Whole)
	case "plan":
		number := cmp.Or(r.URL.Query().Get("route"), "1")
		if len(p.Whole.Routes) > 1 {
			name += "-" + number
		}
		name += ".plan"
		data, err = groundStationPlan(p, number)
	default:
		fail(w, http.StatusNotFound, "the formats are job, plan and kml")
		return
	}
	if err != nil {
		fail(w, http.StatusUnprocessableEntity, err.Error())
		return
	}
	sendFile(w, name, data)
}

// groundStationPlan is one route, numbered from 1, as QGroundControl's file. A ground station's own mission keeps all its items.
func groundStationPlan(p *daemon.Proposal, number string) ([]byte, error) {
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 || n > len(p.Whole.Routes) {
		return nil, fmt.Errorf("route must be from 1 to %d", len(p.Whole.Routes))
	}
	if p.Imported {
		return p.Content, nil
	}
	one := *p.Whole
	one.Routes = one.Routes[n-1 : n]
	m, err := mission.FromPlan(&one, 0)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	return m.QGCPlan()
}
