package sim

import (
	"context"
	"net"
	"slices"

	"petrel/mavlink"
)

// port is one of the autopilot's serial ports, with its own message rates.
type port struct {
	conn  mavlink.Conn
	seq   uint8
	rates []rate
	// nextMonitor is the battery monitor whose turn it is.
	nextMonitor int
}

// Serve talks to one peer until its connection ends.
func (a *Autopilot) Serve(conn mavlink.Conn) {
	p := &port{conn: conn}
	p.resetRates()
	a.mu.Lock()
	a.ports = append(a.ports, p)
	a.mu.Unlock()
	for f := range conn.Frames() {
		a.receive(p, f)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.ports = slices.DeleteFunc(a.ports, func(other *port) bool { return other == p })
}

// Connect gives a link to a new port, inside this process.
func (a *Autopilot) Connect() *mavlink.Link {
	near, far := net.Pipe()
	go func() {
		link := mavlink.Attach(far)
		defer link.Close()
		a.Serve(link)
	}()
	return mavlink.Attach(near)
}

// Accept serves each connection as a port of its own until ctx ends.
func (a *Autopilot) Accept(ctx context.Context, listener net.Listener) {
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		go func() {
			link := mavlink.Attach(conn)
			defer link.Close()
			defer context.AfterFunc(ctx, link.Close)()
			a.Serve(link)
		}()
	}
}

func (a *Autopilot) lost() bool { return a.cfg.Loss > 0 && a.rng.Float64() < a.cfg.Loss }

func (a *Autopilot) send(p *port, m mavlink.Message) {
	p.seq++
	if !a.lost() {
		_ = p.conn.Send(mavlink.Frame{Seq: p.seq, System: a.cfg.System, Component: 1, Message: m})
	}
}

func (a *Autopilot) broadcast(m mavlink.Message) {
	for _, p := range a.ports {
		a.send(p, m)
	}
}

func (a *Autopilot) say(severity uint8, text string) {
	a.broadcast(&mavlink.Statustext{Severity: severity, Text: text})
}

func (a *Autopilot) receive(p *port, f mavlink.Frame) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.lost() || f.System == a.cfg.System && f.Component == 1 {
		return
	}
	switch m := f.Message.(type) {
	case *mavlink.Heartbeat, *mavlink.Statustext:
		for _, other := range a.ports {
			if other != p {
				_ = other.conn.Send(f)
			}
		}
	case *mavlink.CommandLong:
		if m.TargetSystem == a.cfg.System || m.TargetSystem == 0 {
			a.send(p, &mavlink.CommandAck{Command: m.Command, Result: a.command(p, m), TargetSystem: f.System, TargetComponent: f.Component})
		}
	case *mavlink.SetMode:
		a.setMode(mavlink.Mode(m.CustomMode))
	case *mavlink.RequestDataStream:
		p.setGroup(m)
	case *mavlink.ParamRequestRead:
		a.readParam(p, m.ParamID)
	case *mavlink.MissionCount:
		a.openUpload(p, f, 0, int(m.Count)-1, true)
	case *mavlink.MissionWritePartialList:
		a.openUpload(p, f, int(m.StartIndex), int(m.EndIndex), false)
	case *mavlink.MissionItemInt:
		a.receiveItem(p, f, m)
	case *mavlink.MissionRequestList:
		a.sendCount(p, f)
	case *mavlink.MissionRequestInt:
		a.sendItem(p, f, int(m.Seq))
	case *mavlink.MissionSetCurrent:
		a.setCurrent(int(m.Seq))
	}
}
