// Package config is the one file that describes an installation. configs/petrel.yaml documents every field.
package config

import (
	"bytes"
	"fmt"
	"net"
	"path/filepath"
	"slices"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/internal/store"
	"petrel/sensors"
)

// Version is the version of the config file format.
const Version = 1

// The sources of battery current.
const (
	SourceAutopilot = "autopilot"
	SourceACS712    = "acs712"
)

// Config is the whole file.
type Config struct {
	Version int    `json:"version"`
	Link    string `json:"link"`
	// SystemID is the vehicle's MAVLink system id. It may be 0 if the link carries no other copter.
	SystemID int    `json:"system_id"`
	Aircraft string `json:"aircraft"`
	StateDir string `json:"state_dir"`
	// MaxLogsMB bounds the logs of all flights together; 0 keeps them for ever.
	MaxLogsMB int    `json:"max_logs_mb"`
	Model     string `json:"model"`
	// MassKg is the aircraft's with its battery and no payload, or 0 if it is not known.
	MassKg float64 `json:"mass_kg"`
	// PayloadKg is carried unless a job states another.
	PayloadKg *float64 `json:"payload_kg"`
	// ElevationM is the field's height above sea level, for plans made without a vehicle.
	ElevationM *float64 `json:"elevation_m"`
	// RetuneSpeed sets each leg's speed in flight for the wind that is found.
	RetuneSpeed bool `json:"retune_speed"`
	// Job is flown again and again; those in JobsDir, once each and first.
	Job     string `json:"job"`
	JobsDir string `json:"jobs_dir"`
	// ListAltitudeM is the height above home at which a bare list of sites is flown.
	ListAltitudeM float64 `json:"list_altitude_m"`
	// Solver is used for the kinds of job that have one of that name.
	Solver string `json:"solver"`
	// Vehicle is this aircraft's route in a fleet's plan.
	Vehicle     int     `json:"vehicle"`
	UploadFence bool    `json:"upload_fence"`
	Battery     Battery `json:"battery"`
	Sensor      Sensor  `json:"sensor"`
	Nodes       Nodes   `json:"nodes"`
	Web         Web     `json:"web"`
}

// WebOff as the address to listen on serves no page.
const WebOff = "off"

// Web says where the page is served, and to whom.
type Web struct {
	Listen    string `json:"listen"`
	TokenFile string `json:"token_file"`
	// Hosts are further names by which the page may be reached.
	Hosts []string `json:"hosts"`
	// MapFile is the map's background: a raster MBTiles or PMTiles file.
	MapFile string `json:"map_file"`
	// TileURL is an online background, which the browser contacts and Petrel never does. TileCredit is shown with it.
	TileURL    string `json:"tile_url"`
	TileCredit string `json:"tile_credit"`
}

// Check refuses an address that others could reach without a token.
func (w Web) Check() error {
	if w.Listen == WebOff {
		return nil
	}
	host, _, err := net.SplitHostPort(w.Listen)
	if err != nil {
		return fmt.Errorf("is %s, but must be HOST:PORT or %s", document.Quote(w.Listen), WebOff)
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() && w.TokenFile == "" {
		return fmt.Errorf("%s can be reached from other machines, so web.token_file must be set", w.Listen)
	}
	return nil
}

// Sensor says how current is measured.
type Sensor struct {
	Source string `json:"source"`
	// Bus is the I²C bus of the ADS1115. With the autopilot as source, naming one keeps the ACS712 as check and fallback.
	Bus     string  `json:"bus"`
	Address int     `json:"address"`
	IdleA   float64 `json:"idle_a"`
	sensors.Wiring
}

// Nodes says how ground nodes are reached, and how much of a flight they may claim.
type Nodes struct {
	Link      string  `json:"link"`
	KeyFile   string  `json:"key_file"`
	MaxNodeS  float64 `json:"max_node_s"`
	MaxTotalS float64 `json:"max_total_s"`
}

// Default is what applies without a file.
func Default() Config {
	return Config{
		Version: Version, Aircraft: "default", MaxLogsMB: 2000, UploadFence: true, RetuneSpeed: true, ListAltitudeM: schema.ListAltitudeM,
		Battery: Battery{Label: Label{Chemistry: "lipo"}, ReservePct: 20, LandOut: true},
		Sensor:  Sensor{Source: SourceAutopilot, Address: 0x48, Wiring: sensors.DefaultWiring()},
		Nodes:   Nodes{MaxNodeS: 300, MaxTotalS: 900},
		Web:     Web{Listen: "127.0.0.1:8420"},
	}
}

// Load reads a config file. Its relative paths count from its own folder. solvers are the names that `solver` may have.
func Load(path string, solvers []string) (Config, error) {
	doc, err := document.Load(path)
	if err != nil {
		return Config{}, err
	}
	return decode(doc, solvers)
}

func decode(doc *document.Document, solvers []string) (Config, error) {
	c := Default()
	if err := doc.CheckVersion(Version); err != nil {
		return c, err
	}
	if err := doc.Decode(&c); err != nil {
		return c, err
	}
	if c.Sensor.Source == SourceACS712 && c.Sensor.Bus == "" {
		c.Sensor.Bus = "/dev/i2c-1"
	}
	paths := []*string{&c.StateDir, &c.Job, &c.JobsDir, &c.Nodes.KeyFile, &c.Web.TokenFile, &c.Web.MapFile}
	if filepath.Ext(c.Model) == ".json" {
		paths = append(paths, &c.Model)
	}
	for _, path := range paths {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(doc.Name), *path)
		}
	}
	if field, err := c.check(solvers); err != nil {
		return c, doc.Errorf(field, "%w", err)
	}
	return c, nil
}

func (c Config) check(solvers []string) (field string, err error) {
	if err := store.CheckAircraft(c.Aircraft); err != nil {
		return "aircraft", err
	}
	if s := c.Sensor.Source; s != SourceAutopilot && s != SourceACS712 {
		return "sensor.source", fmt.Errorf("is %s, but must be %s or %s", document.Quote(s), SourceAutopilot, SourceACS712)
	}
	if field, err := c.Battery.check(); err != nil {
		return "battery." + field, err
	}
	if field, err := c.CheckConditions(); err != nil {
		return field, err
	}
	if c.Solver != "" && !slices.Contains(solvers, c.Solver) {
		return "solver", fmt.Errorf("is %s, which no kind of job has", document.Quote(c.Solver))
	}
	if err := c.Web.Check(); err != nil {
		return "web.listen", err
	}
	if _, err := tileOrigin(c.Web.TileURL); err != nil {
		return "web.tile_url", err
	}
	if field, err := c.Sensor.Check(); err != nil {
		return "sensor." + field, err
	}
	if a := c.Sensor.Address; a < 0x48 || a > 0x4B {
		return "sensor.address", fmt.Errorf("is %#x, but an ADS1115 is at 0x48 to 0x4b", a)
	}
	for _, r := range []struct {
		field            string
		value, low, high float64
	}{
		{"vehicle", float64(c.Vehicle), 0, 100},
		{"list_altitude_m", c.ListAltitudeM, 1, 5000},
		{"system_id", float64(c.SystemID), 0, 255},
		{"max_logs_mb", float64(c.MaxLogsMB), 0, 900_000},
		{"battery.reserve_pct", c.Battery.ReservePct, 0, 90},
		{"sensor.idle_a", c.Sensor.IdleA, 0, 10},
		{"nodes.max_node_s", c.Nodes.MaxNodeS, 1, 7200},
		{"nodes.max_total_s", c.Nodes.MaxTotalS, 1, 86400},
	} {
		if r.value < r.low || r.value > r.high {
			return r.field, fmt.Errorf("is %g, but must be from %g to %g", r.value, r.low, r.high)
		}
	}
	return "", nil
}

// CheckConditions refuses a mass, payload or elevation that cannot be true.
func (c Config) CheckConditions() (field string, err error) {
	const lowestM, highestM = -500, 9000
	massKg := &c.MassKg
	if c.MassKg == 0 {
		massKg = nil
	}
	for _, r := range []struct {
		field     string
		value     *float64
		low, high float64
	}{
		{"mass_kg", massKg, energy.MinMassKg, energy.MaxMassKg},
		{"payload_kg", c.PayloadKg, 0, energy.MaxPayloadKg},
		{"elevation_m", c.ElevationM, lowestM, highestM},
	} {
		if r.value != nil && !(*r.value >= r.low && *r.value <= r.high) {
			return r.field, fmt.Errorf("is %g, but must be from %g to %g", *r.value, r.low, r.high)
		}
	}
	return "", nil
}

// ReadSecret reads a key or token from a file, without the white space round it. An empty path gives none.
func ReadSecret(path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	data, err := document.ReadFile(path)
	if err != nil {
		return nil, err
	}
	const leastBytes = 16
	if secret := bytes.TrimSpace(document.Text(data)); len(secret) >= leastBytes {
		return secret, nil
	}
	return nil, fmt.Errorf("%s: must hold at least %d characters; make it with `head -c 24 /dev/urandom | base64`", path, leastBytes)
}
