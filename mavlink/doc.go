// Package mavlink talks to an ArduPilot multicopter: frames and messages, links
// that reconnect, and a client for commands, parameters and missions.
//
// Everything above the codec goes through [Conn], so another MAVLink library
// could take its place behind that one interface.
package mavlink

//go:generate go run ./internal/gen -o messages_gen.go
