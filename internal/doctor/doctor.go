// Package doctor checks an installation, and gives the cure for each fault. It changes nothing on the vehicle but message rates.
package doctor

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/flight/record"
	"petrel/internal/store"
	"petrel/internal/units"
	"petrel/sensors"
)

// Verdict is how a check came out.
type Verdict string

// The verdicts.
const (
	OK      Verdict = "ok"
	Skipped Verdict = "skipped"
	Warning Verdict = "warning"
	Failed  Verdict = "failed"
)

// Finding is one check's outcome.
type Finding struct {
	Check   string  `json:"check"`
	Verdict Verdict `json:"verdict"`
	Detail  string  `json:"detail"`
	Cure    string  `json:"cure,omitempty"`
}

// Examination is what to check.
type Examination struct {
	Config     config.Config
	Store      store.Store
	OpenSensor func(config.Sensor) (*sensors.ACS712, error)
	// Running is nil unless a daemon holds the link and the sensor, which must then not be opened again.
	Running *Running
}

// Running is what a daemon holds.
type Running struct {
	// Aircraft is nil while there is none, and Trouble then says why, if that is known yet.
	Aircraft *flight.Aircraft
	Trouble  error
	// Opened is true once the link itself has been.
	Opened  bool
	Sampler *sensors.Sampler
}

// ammeter is the sensor, or the daemon's readings of it.
type ammeter interface {
	Amps() (amps float64, saturated bool, err error)
}

func (e Examination) ammeter() (ammeter, error) {
	if e.Running == nil {
		return e.OpenSensor(e.Config.Sensor)
	}
	return e.Running.Sampler, nil
}

// Run makes every check.
func (e Examination) Run(ctx context.Context) []Finding {
	findings := e.vehicle(ctx)
	findings = append(findings, e.packs(findings)...)
	findings = append(findings, e.sensor()...)
	return append(findings, e.model(), clock(time.Now(), clockIsSynchronised()), e.disk())
}

func (e Examination) sensor() []Finding {
	const readings, driftA = 30, 2.0
	settings := e.Config.Sensor
	if settings.Bus == "" {
		return []Finding{{"i2c", Skipped, "current comes from the autopilot's battery monitor", ""}}
	}
	sensor, err := e.ammeter()
	if err != nil {
		return []Finding{{"i2c", Failed, err.Error(),
			"enable I²C with `sudo raspi-config nonint do_i2c 0`, add this user to the group i2c, and reboot"}}
	}
	meanA, clipped := 0.0, false
	for range readings {
		amps, saturated, err := sensor.Amps()
		if err != nil {
			return []Finding{{"i2c", Failed, err.Error(),
				fmt.Sprintf("check the ADS1115's wiring; `i2cdetect -y 1` must show %x", settings.Address)}}
		}
		meanA, clipped = meanA+amps/readings, clipped || saturated
	}
	bus := Finding{"i2c", OK, fmt.Sprintf("an ADS1115 answers at %#x on %s", settings.Address, settings.Bus), ""}
	if r := e.Running; r != nil && r.Aircraft != nil && r.Aircraft.State().Armed {
		return []Finding{bus, {"sensor zero", Skipped, "the vehicle is armed, so current is flowing", ""}}
	}
	zero := Finding{"sensor zero", OK, fmt.Sprintf("%+.2f A off at rest; each flight calibrates that away", meanA-settings.IdleA), ""}
	if clipped || math.Abs(meanA-settings.IdleA) > driftA {
		zero.Verdict, zero.Detail = Failed, fmt.Sprintf("reads %.1f A at rest", meanA)
		zero.Cure = "with the motors off, check the 5 V supply, and sensor.channel, divider and rating_a against the wiring"
	}
	return []Finding{bus, zero}
}

const calibrate = "calibrate, from the page or with `agent calibrate`"

func (e Examination) model() Finding {
	switch m, origin, err := e.Store.ChooseModel(e.Config.Model, e.Config.Aircraft); {
	case err != nil:
		return Finding{"model", Failed, err.Error(), "copy model.json back from the last flight's folder, or remove the file and " + calibrate}
	case m.Evidence == nil:
		return Finding{"model", Warning, "using " + origin, calibrate}
	default:
		return e.fittedModel(m, origin)
	}
}

// forecasts doubts a model whose flights keep falling outside its interval.
func (e Examination) forecasts(m *energy.Model, origin string) (doubt Finding, doubted bool) {
	forecasts, err := record.LoadForecasts(e.Store, e.Config.Aircraft, m.Evidence.Simulated)
	if err != nil {
		return Finding{"model", Warning, err.Error(), ""}, true
	}
	detail := fmt.Sprintf("%s; %d of the last %d flights fell outside its likely range", origin, forecasts.Misses(), len(forecasts))
	cure := "give the payload in the job or with --payload-kg, check the current sensor, or if the aircraft has changed, " + calibrate
	return Finding{"model", Warning, detail, cure}, forecasts.KeepMissing()
}

func (e Examination) fittedModel(m *energy.Model, origin string) Finding {
	if doubt, doubted := e.forecasts(m, origin); doubted {
		return doubt
	}
	if m.Evidence.Simulated {
		return Finding{"model", Warning, origin + ", learned on a simulator", "with the real aircraft, " + calibrate}
	}
	return Finding{"model", OK, fmt.Sprintf("%s, %.1f%% error on data that the fit did not use", origin, m.Evidence.ErrorPct), ""}
}

func clock(now time.Time, synchronised bool) Finding {
	const earliestYear = 2026
	detail := now.UTC().Format("2006-01-02 15:04 UTC")
	if !synchronised || now.Year() < earliestYear {
		return Finding{"clock", Warning, detail + ", not synchronised; only the dates of logs depend on it",
			"join a network once, set it with `sudo date -s`, or fit a clock module"}
	}
	return Finding{"clock", OK, detail, ""}
}

func (e Examination) disk() Finding {
	const leastMB, amplyMB = 50, 500
	// The folder is not made here: under sudo it would belong to root.
	dir := e.Store.Dir
	for _, err := os.Stat(dir); err != nil && dir != filepath.Dir(dir); _, err = os.Stat(dir) {
		dir = filepath.Dir(dir)
	}
	var fs unix.Statfs_t
	probe, err := os.CreateTemp(dir, ".doctor")
	if err == nil {
		probe.Close()
		_ = os.Remove(probe.Name()) // It is empty and hidden.
		err = unix.Statfs(dir, &fs)
	}
	if err != nil {
		return Finding{"disk", Failed, fmt.Sprintf("%s cannot be written: %v", e.Store.Dir, err),
			"run as the folder's owner (`sudo -u petrel`), or choose another with --state-dir"}
	}
	freeMB := float64(fs.Bavail) * float64(fs.Bsize) / 1e6
	f := Finding{"disk", OK, fmt.Sprintf("%s free for %s", units.Bytes(int64(freeMB*1e6)), e.Store.Dir), ""}
	if freeMB < amplyMB {
		f.Verdict, f.Cure = Warning, "lower max_logs_mb, or download and delete old flights, on the page or in "+e.Store.FlightsDir()
	}
	if freeMB < leastMB {
		f.Verdict = Failed
	}
	return f
}

// Report is the findings as the command and the API give them.
type Report struct {
	OK     bool      `json:"ok"`
	Checks []Finding `json:"checks"`
}

// ReportOf is OK unless a check has failed.
func ReportOf(findings []Finding) Report { return Report{Worst(findings) != Failed, findings} }
