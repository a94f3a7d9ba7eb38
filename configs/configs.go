// Package configs holds the example jobs and the config, and lends the demo its job.
package configs

import _ "embed"

// Corridor is the job that the demo flies.
//
//go:embed corridor.yaml
var Corridor []byte
