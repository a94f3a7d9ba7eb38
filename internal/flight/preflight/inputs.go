package preflight

import (
	"encoding/json"
	"errors"
	"fmt"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/config"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

// FlightInputs is all that a flight is made from.
// It is saved, so that a restart in flight can make the same one and know it on the vehicle.
type FlightInputs struct {
	Name string `json:"name"`
	// Digest is that of the user's file.
	Digest string `json:"digest"`
	// File is a plan or a ground station's mission.
	File    json.RawMessage `json:"file"`
	Vehicle int             `json:"vehicle"`
	At      geom.LatLon     `json:"at"`
	Model   *energy.Model   `json:"model"`
	Wind    energy.Wind     `json:"wind"`
	// Radio is true if ground nodes can be heard in flight, and ClaimS is the most time that they may claim.
	Radio      bool    `json:"steer"`
	ClaimS     float64 `json:"claim_s"`
	RestoreMps float64 `json:"restore_mps"`
	// Pending is how many of the job's sites were unserved before this flight; 0 unless it is flown in sorties.
	Pending int `json:"pending"`

	// WayOut is false in the records of the first release, whose missions end with a return item. They have none of the fields below.
	WayOut  bool             `json:"way_out"`
	Limits  autopilot.Limits `json:"limits"`
	Battery config.Battery   `json:"battery"`
	// Zones and Rally are the autopilot's own. A rally point is latitude, longitude and metres above home.
	Zones []mission.Fence `json:"zones,omitempty"`
	Rally [][3]float64    `json:"rally,omitempty"`
	// SharesRally is true if the autopilot has no rally points of its own, and is given the mission's.
	SharesRally bool `json:"shares_rally,omitempty"`
	// Unfinished are the areas of a survey that this sortie sweeps only in part.
	Unfinished []string `json:"unfinished,omitempty"`
	// Retune is true if speeds are chosen in flight for the wind.
	Retune bool `json:"retune,omitempty"`
}

// inputs lacks only its file.
func (s Snapshot) inputs(r Request) (FlightInputs, error) {
	inputs := FlightInputs{
		Name: r.Name, Digest: r.File.Digest, Vehicle: r.Vehicle, At: s.At, Model: s.Model, Wind: r.Wind,
		Radio: s.Radio, ClaimS: s.Config.Nodes.MaxTotalS, WayOut: true, Limits: s.Limits, Battery: s.Config.Battery,
	}
	if s.Limits.Legacy {
		inputs.RestoreMps = s.Model.Motion.DefaultSpeedMps
	}
	// On old firmware a speed outlives the mission and the mode.
	inputs.Retune = s.Config.RetuneSpeed && !s.Limits.Legacy
	for _, item := range s.Places.Rally {
		at := geom.FromE7(item.LatE7, item.LonE7)
		altM := float64(item.AltM)
		// One above the terrain is taken as above home, since the ground there is not known.
		if item.Frame == mavlink.FrameGlobal || item.Frame == mavlink.FrameGlobalInt {
			altM -= s.AmslM
		}
		inputs.Rally = append(inputs.Rally, [3]float64{at.Lat, at.Lon, altM})
	}
	inputs.SharesRally = r.File.Mission != nil && len(r.File.Mission.Rally) > 0 && s.rallyObstacle() == ""
	var err error
	inputs.Zones, err = mission.FencesOf(s.Places.Fence)
	if err != nil {
		return inputs, fmt.Errorf("the fence that the autopilot holds cannot be read: %w", err)
	}
	return inputs, nil
}

// rallyObstacle says why the autopilot cannot be given a mission's rally points, or gives "".
func (s Snapshot) rallyObstacle() string {
	_, hasRally := s.Params["RALLY_INCL_HOME"]
	switch {
	case !s.Config.UploadFence:
		return "upload_fence is off in the config"
	case s.Places.Unreadable || !hasRally:
		return "this firmware cannot take them from Petrel"
	case len(s.Places.Rally) > 0:
		return "the vehicle holds rally points of your own, which Petrel leaves alone; clear them to let Petrel upload"
	}
	return ""
}

// Build makes the flight. notes say what was assumed or changed.
func (r FlightInputs) Build() (a *Flight, notes []string, err error) {
	file, err := mission.Parse(r.Name, r.File)
	switch {
	case err != nil:
		return nil, nil, err
	case file.Plan != nil:
		a, err = r.assignPlan(file.Plan)
	case file.Mission != nil:
		a, notes, err = r.assignMission(file.Mission)
	default:
		err = errors.New("is not planned")
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	return a, notes, nil
}

func (r FlightInputs) ending(zones bool) mission.Ending {
	return mission.Ending{Escape: zones, RestoreMps: r.RestoreMps, WayOut: r.WayOut, PauseS: r.Model.Motion.HomeLoiterS}
}

func (r FlightInputs) rtl() mission.RTL {
	own, fence := r.Limits.Return, r.Limits.Fence
	rtl := mission.RTL{
		SpeedMps: own.SpeedMps, AltM: own.AltM, ClimbM: own.ClimbM, ConeSlope: own.ConeSlope,
		Rally: r.Rally, HomeIsRally: own.HomeIsRally, RallyLimitM: own.RallyLimitM,
	}
	if fence.CeilingM > 0 {
		rtl.CeilingM = fence.HighestM()
	}
	if !r.WayOut {
		rtl.SpeedMps = r.Model.Motion.DefaultSpeedMps
	}
	return rtl
}
