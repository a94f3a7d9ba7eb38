package web

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"time"

	"petrel/energy"
	"petrel/internal/daemon"
	"petrel/internal/document"
	"petrel/internal/flight/preflight"
	"petrel/mission"
	"petrel/planner"
)

const planWithin = 3 * time.Minute

// proposals lets one job be planned at a time, and keeps the last.
type proposals struct {
	mu sync.Mutex
	// stop is nil unless a job is being planned.
	stop context.CancelFunc
	last *daemon.Proposal
	id   string
}

// begin is false if another job is being planned.
func (p *proposals) begin(stop context.CancelFunc) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stop != nil {
		return false
	}
	p.stop = stop
	return true
}

func (p *proposals) end() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stop = nil
}

func (p *proposals) keep(proposal *daemon.Proposal) (id string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.last = proposal
	p.id = rand.Text()
	return p.id
}

// drop leaves the processor and the memory to a flight.
func (p *proposals) drop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.last = nil
	if p.stop != nil {
		p.stop()
	}
}

// find gives nil, and answers the request, if it is not for the last proposal.
func (p *proposals) find(w http.ResponseWriter, r *http.Request) *daemon.Proposal {
	p.mu.Lock()
	proposal, id := p.last, p.id
	p.mu.Unlock()
	if proposal == nil || r.PathValue("id") != id {
		fail(w, http.StatusNotFound, "that job is no longer the last one planned; plan it again")
		return nil
	}
	return proposal
}

// errMalformed marks a request that could not be read at all.
type errMalformed struct{ error }

func (e errMalformed) Unwrap() error { return e.error }

// answerWithPlan runs a planning, which also gives the job as the page edits it if there is one.
func (s *Server) answerWithPlan(w http.ResponseWriter, r *http.Request, plan func(context.Context) (*daemon.Proposal, object, error)) {
	ctx, cancel := context.WithTimeout(r.Context(), planWithin)
	defer cancel()
	if !s.proposals.begin(cancel) {
		fail(w, http.StatusTooManyRequests, "another job is being planned; try again in a moment")
		return
	}
	defer s.proposals.end()
	p, job, err := plan(ctx)
	var body proposalReply
	if err == nil {
		body, err = describeProposal(p)
	}
	switch _, malformed := errors.AsType[errMalformed](err); {
	case errors.Is(ctx.Err(), context.Canceled):
		// A search that was cut short is not what would be flown.
		refuse(w, daemon.ErrArmed, 0)
	case malformed:
		refuse(w, err, http.StatusBadRequest)
	case err != nil:
		refuse(w, err, http.StatusUnprocessableEntity)
	default:
		body.ID = s.proposals.keep(p)
		body.Job = job
		reply(w, http.StatusOK, body)
	}
}

func (s *Server) proposeJob(w http.ResponseWriter, r *http.Request) {
	s.answerWithPlan(w, r, func(ctx context.Context) (*daemon.Proposal, object, error) {
		u, err := readUpload(r, s.store.Terrain())
		if err != nil {
			return nil, nil, errMalformed{err}
		}
		name, file, err := u.job()
		if err != nil {
			return nil, nil, err
		}
		p, err := s.dispatcher.Propose(ctx, name, file, string(u.fields["preview"]) == "true")
		if err != nil || file.Job == nil {
			return p, nil, err
		}
		home, _ := p.Whole.Home() // A proposal is always placed.
		job, err := editable(p.Content, home, u.shelved)
		return p, job, err
	})
}

func (s *Server) proposeCalibration(w http.ResponseWriter, r *http.Request) {
	s.answerWithPlan(w, r, func(ctx context.Context) (*daemon.Proposal, object, error) {
		pattern, err := readPattern(r)
		if err != nil {
			return nil, nil, err
		}
		p, err := s.dispatcher.ProposeCalibration(ctx, pattern)
		return p, nil, err
	})
}

func readPattern(r *http.Request) (preflight.Pattern, error) {
	const length, altitude, speed = "max_length_m", "altitude_m", "max_speed_mps"
	pattern := preflight.UsualPattern
	if err := readForm(r, length, altitude, speed); err != nil {
		return pattern, errMalformed{err}
	}
	for field, bound := range map[string]*float64{length: &pattern.LengthM, altitude: &pattern.AltitudeM, speed: &pattern.TopMps} {
		text := r.PostForm.Get(field)
		if text == "" {
			continue
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return pattern, fmt.Errorf("%s is %s, but must be a number without a unit", field, document.Quote(text))
		}
		*bound = value
	}
	return pattern, pattern.Check(length, altitude, speed)
}

// proposalReply has the figures of the next flight, and the drawing of them all.
type proposalReply struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	energy.Cost
	LowJ       *float64          `json:"energy_low_j,omitempty"`
	HighJ      *float64          `json:"energy_high_j,omitempty"`
	SpareJ     *float64          `json:"spare_j"`
	Battery    *batteryBudget    `json:"battery"`
	SitesLater int               `json:"sites_later"`
	Notes      []string          `json:"notes"`
	Refusal    string            `json:"refusal"`
	Map        json.RawMessage   `json:"map"`
	Drawing    *drawing          `json:"drawing"`
	Coverage   *planner.Coverage `json:"coverage"`
	Job        object            `json:"job"`
}

type batteryBudget struct {
	CapacityJ float64 `json:"capacity_j"`
	LeftJ     float64 `json:"left_j"`
	ReserveJ  float64 `json:"reserve_j"`
	MarginJ   float64 `json:"margin_j"`
}

func describeProposal(p *daemon.Proposal) (body proposalReply, err error) {
	picture, err := draw(p.Whole)
	if err != nil {
		return body, err
	}
	body = proposalReply{
		Name: p.Name, Cost: p.Plan.Worst(), SitesLater: p.SitesLater, Notes: list(p.Notes),
		Map: picture.Shapes, Drawing: picture, Coverage: p.Whole.Coverage(),
	}
	for i, route := range p.Whole.Routes {
		low, high := p.Interval(route)
		picture.Routes[i].LowJ, picture.Routes[i].HighJ = low.EnergyJ, high.EnergyJ
		if route.Cost == body.Cost {
			body.LowJ, body.HighJ = &low.EnergyJ, &high.EnergyJ
		}
	}
	if p.Refusal != nil {
		body.Refusal = p.Refusal.Error()
	}
	if supply := p.Supply; supply.Known() {
		body.SpareJ = new(supply.Margin * (supply.BudgetJ() - body.EnergyJ))
		body.Battery = &batteryBudget{supply.CapacityJ, supply.StartJ, supply.ReserveJ(), supply.MarginJ(body.EnergyJ)}
	}
	if p.Plan != p.Whole {
		body.Map, err = mission.GeoJSON(p.Plan)
	}
	return body, err
}

func (s *Server) submitProposal(w http.ResponseWriter, r *http.Request) {
	p := s.proposals.find(w, r)
	if p == nil {
		return
	}
	if p.Refusal != nil {
		fail(w, http.StatusConflict, p.Refusal.Error())
		return
	}
	accept(w, s.dispatcher.Submit(p))
}

func (s *Server) enqueueProposal(w http.ResponseWriter, r *http.Request) {
	if p := s.proposals.find(w, r); p != nil {
		accept(w, s.dispatcher.Enqueue(p))
	}
}

func accept(w http.ResponseWriter, err error) {
	if err != nil {
		refuse(w, err, http.StatusInternalServerError)
		return
	}
	reply(w, http.StatusAccepted, emptyReply{})
}
