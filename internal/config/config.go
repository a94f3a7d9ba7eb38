// Package config is the one file that describes an installation. configs/petrel.yaml documents every field.
package config

import (
	"bytes"
	"fmt"
	"path/filepath"

	"petrel/internal/document"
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
	Version  int    `json:"version"`
	Link     string `json:"link"`
	Aircraft string `json:"aircraft"`
	StateDir string `json:"state_dir"`
	Model    string `json:"model"`
	Sensor   Sensor `json:"sensor"`
	Nodes    Nodes  `json:"nodes"`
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
		Version: Version, Aircraft: "default",
		Sensor: Sensor{Source: SourceAutopilot, Address: 0x48, Wiring: sensors.DefaultWiring()},
		Nodes:  Nodes{MaxNodeS: 300, MaxTotalS: 900},
	}
}

// Load reads a config file. Its relative paths count from its own folder.
func Load(path string) (Config, error) {
	doc, err := document.Load(path)
	if err != nil {
		return Config{}, err
	}
	return decode(doc)
}

func decode(doc *document.Document) (Config, error) {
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
	paths := []*string{&c.StateDir, &c.Nodes.KeyFile}
	if filepath.Ext(c.Model) == ".json" {
		paths = append(paths, &c.Model)
	}
	for _, path := range paths {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(doc.Name), *path)
		}
	}
	if field, err := c.check(); err != nil {
		return c, doc.Errorf(field, "%w", err)
	}
	return c, nil
}

func (c Config) check() (field string, err error) {
	if err := store.CheckAircraft(c.Aircraft); err != nil {
		return "aircraft", err
	}
	if s := c.Sensor.Source; s != SourceAutopilot && s != SourceACS712 {
		return "sensor.source", fmt.Errorf("is %s, but must be %s or %s", document.Quote(s), SourceAutopilot, SourceACS712)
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
