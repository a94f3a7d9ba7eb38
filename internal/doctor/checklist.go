package doctor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/flight/record"
	"petrel/internal/units"
)

// Worst is the gravest verdict among some findings. A skipped check counts as a good one.
func Worst(findings []Finding) Verdict {
	for _, verdict := range []Verdict{Failed, Warning} {
		if slices.ContainsFunc(findings, func(f Finding) bool { return f.Verdict == verdict }) {
			return verdict
		}
	}
	return OK
}

// Checklist is all that a pilot should know before take-off: the findings of Run, and what the daemon's status says of the next flight.
// The status is that of flight.Absent if it is not fresh.
func (e Examination) Checklist(findings []Finding, s control.Status) []Finding {
	findings = slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return f.Check == "device" && f.Verdict == Skipped })
	list := only(findings, "device", "link")
	if s.Mode == "" {
		if Worst(list) != Failed {
			list = append(only(findings, "device"), silent)
		}
		return slices.Concat(list, except(findings, "device", "link", "model", "firmware", "battery", "parameters"), only(findings, "model"))
	}
	list = append(list, position(s)...)
	list = append(list, except(findings, "device", "link", "model")...)
	list = append(list, e.modelInUse(only(findings, "model")[0], s), fittedPack(s), payload(s), e.wind(s))
	return append(list, mission(findings, s)...)
}

var silent = Finding{"link", Failed, "the autopilot is silent", "check its power and its wiring"}

func only(findings []Finding, checks ...string) []Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return !slices.Contains(checks, f.Check) })
}

func except(findings []Finding, checks ...string) []Finding {
	rest := slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return slices.Contains(checks, f.Check) })
	for i := range rest {
		// A field has no time server, and no flight depends on the date.
		if rest[i].Check == "clock" && rest[i].Verdict == Warning {
			rest[i].Verdict = Skipped
		}
	}
	return rest
}

func position(s control.Status) []Finding {
	if s.Position == nil {
		return []Finding{{"GPS", Failed, "there is no fix", "wait under open sky"}}
	}
	list := []Finding{{"GPS", OK, fmt.Sprintf("a fix at %.6f, %.6f", s.Position.Lat, s.Position.Lon), ""}}
	if !s.PreArmFailing {
		return list
	}
	preArm := Finding{"pre-arm", Warning, "the autopilot will not arm yet",
		"wait a minute, and press the safety switch if there is one; it gives its reasons every 30 s"}
	if s.PreArm != "" {
		preArm.Detail += "; it last said: " + s.PreArm
	}
	return append(list, preArm)
}

// modelInUse goes by the model that prices the flight, which need not be the one on the disk.
func (e Examination) modelInUse(saved Finding, s control.Status) Finding {
	m, aircraft := s.Model, e.Config.Aircraft
	cure := calibrate
	if e.Config.Model != "" {
		cure = "remove `model` from the config, and " + calibrate
	}
	switch {
	case saved.Verdict == Failed || m == nil:
		return saved
	case m.Evidence == nil:
		return Finding{"model", Warning, fmt.Sprintf("the built-in %s, which is not this aircraft's", m.Name), cure}
	case m.Evidence.Simulated && !s.Simulated:
		return Finding{"model", Warning, m.Name + ", learned on a simulator and not from this aircraft", cure}
	case m.Name != aircraft:
		return Finding{"model", Warning, fmt.Sprintf("that of %s, and this aircraft is %s", m.Name, aircraft), cure}
	}
	if doubt, doubted := e.forecasts(m, "this aircraft's own"); doubted {
		return doubt
	}
	detail := fmt.Sprintf("this aircraft's own, from %s of flight, with an error of %.1f%%",
		units.Duration(m.Evidence.AirborneS), m.Evidence.ErrorPct)
	return Finding{"model", OK, detail, ""}
}

func fittedPack(s control.Status) Finding {
	if s.Guard.Pack == "" {
		return Finding{"pack", Skipped, "it has no name, so it counts as one of this aircraft's usual packs", "give its name before you arm"}
	}
	return Finding{"pack", OK, s.Guard.Pack, ""}
}

func payload(s control.Status) Finding {
	if s.Model == nil || s.Model.Today().PayloadKg == nil {
		return Finding{"payload", Skipped, "none is stated, so it counts as what the model was learned with",
			"if that differs, give it in the job"}
	}
	return Finding{"payload", OK, fmt.Sprintf("%.3g kg", *s.Model.Today().PayloadKg), ""}
}

// wind is the one that the mission was planned for, or that the next would be.
func (e Examination) wind(s control.Status) Finding {
	wind := s.Wind
	if s.Phase == control.Idle && s.Position != nil && s.Model != nil {
		wind, _ = record.RecentWind(e.Store, s.Simulated, *s.Position, s.Model)
	}
	if wind.SpeedMps() == 0 {
		return Finding{"wind", Skipped, "taken as calm; it is measured in flight, and the battery guard uses that", ""}
	}
	return Finding{"wind", OK, fmt.Sprintf("taken as %.1f m/s from %.0f°, from the last flight here", wind.SpeedMps(), wind.FromDeg()), ""}
}

// mission also gives those of its warnings that the findings have not.
func mission(findings []Finding, s control.Status) []Finding {
	if s.Phase != control.Ready {
		return []Finding{unready(s)}
	}
	list := []Finding{{"mission", OK, "it is on the vehicle, and was verified by reading it back", ""}}
	for _, warning := range s.Warnings {
		if !slices.ContainsFunc(findings, func(f Finding) bool { return f.Verdict == Warning && strings.HasPrefix(warning, f.Detail) }) {
			list = append(list, Finding{"mission", Warning, warning, ""})
		}
	}
	return list
}

func unready(s control.Status) Finding {
	why, refused := strings.CutPrefix(s.Notice, "not ready: ")
	switch {
	case s.Phase.Armed():
		return Finding{"mission", Failed, "the vehicle is armed", ""}
	case refused:
		return Finding{"mission", Failed, why, ""}
	case s.Notice == flight.Uploading:
		return Finding{"mission", Failed, "it is being uploaded", ""}
	}
	return Finding{"mission", Failed, cmp.Or(s.Notice, "none of Petrel's is on the vehicle"), "upload a job, or calibrate"}
}
