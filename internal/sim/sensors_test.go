package sim

import (
	"slices"
	"testing"

	"petrel/internal/testkit"
	"petrel/mavlink"
)

// listener is a port's other end, which keeps what it is sent.
type listener struct {
	port *port
	sent []mavlink.Message
}

func (*listener) Frames() <-chan mavlink.Frame { return nil }

func (l *listener) Send(f mavlink.Frame) error {
	l.sent = append(l.sent, f.Message)
	return nil
}

func (a *Autopilot) listen() *listener {
	l := &listener{}
	l.port = &port{conn: l}
	l.port.resetRates()
	a.ports = append(a.ports, l.port)
	return l
}

func (a *Autopilot) hear(l *listener, m mavlink.Message) {
	a.receive(l.port, mavlink.Frame{System: 255, Message: m})
}

func sentOf[M mavlink.Message](l *listener) (found []M) {
	for _, message := range l.sent {
		if m, ok := message.(M); ok {
			found = append(found, m)
		}
	}
	return found
}

func (a *Autopilot) pass(seconds float64) {
	for range int(seconds / stepS) {
		a.step()
	}
}

func TestPackVoltageAndResistance(t *testing.T) {
	testkit.Near(t, "12S LiPo", New(Config{Cells: 12}).battery.volts, 50.4, 0.01)
	testkit.Near(t, "4S LiHV", New(Config{Cells: 4, Chemistry: "lihv"}).battery.volts, 17.4, 0.01)
	ohms := func(cfg Config) float64 {
		b := New(cfg).battery
		_, ohm := b.cell(1)
		return b.cells * ohm
	}
	testkit.Near(t, "default", ohms(Config{}), 0.0116, 0.0002)
	testkit.Near(t, "twice the capacity", ohms(Config{BatteryWh: 300}), 0.0058, 0.0002)
	testkit.Near(t, "two in series", ohms(Config{BatteryWh: 300, Cells: 12}), 0.0232, 0.0002)
	testkit.Near(t, "worn", ohms(Config{Health: 0.5}), 0.0174, 0.0002)
}

func TestAPackGoesOnSaggingWarmsAndRecovers(t *testing.T) {
	b := New(Config{BatteryWh: 80, ChillC: 15}).battery
	after := func(seconds, watts float64) float64 {
		for range int(seconds / stepS) {
			b.draw(watts)
		}
		return b.volts / b.cells
	}
	atOnce, later := after(stepS, 400), after(10, 400)
	after(240, 400)
	warmC := b.temperatureC
	unloaded, rested := after(stepS, 0), after(60, 0)
	if later > atOnce-0.1 || warmC < 18 || rested < unloaded+0.05 {
		t.Errorf("%.2f V, then %.2f V; %.0f °C; %.2f V, then %.2f V", atOnce, later, warmC, unloaded, rested)
	}
}

func TestParallelPacksReportInTurn(t *testing.T) {
	a := launched(t, Config{Packs: 2}, longLeg)
	a.pass(30)
	l := a.listen()
	l.port.setInterval(147, 1)
	a.pass(3)
	var ids []uint8
	for _, m := range sentOf[*mavlink.BatteryStatus](l) {
		ids = append(ids, m.ID)
		testkit.Near(t, "amps", float64(m.CurrentBattery)/100, a.battery.amps/2, 0.5)
	}
	if !slices.Equal(ids, []uint8{0, 1, 0}) {
		t.Errorf("ids %v", ids)
	}
	testkit.Near(t, "capacity", a.params["BATT2_CAPACITY"], 3289, 1)
}

func TestSmartBatteryKnowsItsCellsAndCharge(t *testing.T) {
	a := New(Config{Smart: true, Cells: 12, Charge: 0.5})
	m := a.batteryStatus(0)
	if m.BatteryRemaining != 50 || m.Voltages[9] != 3834 || m.VoltagesExt != [4]uint16{3834, 3834} || a.params["BATT_MONITOR"] != 7 {
		t.Errorf("%+v", m)
	}
}

func TestFaultyMonitors(t *testing.T) {
	a := launched(t, Config{}, longLeg)
	a.SetSensorFaults(SensorFaults{CurrentError: -0.4, NoVoltage: true})
	a.pass(60)
	m := a.batteryStatus(0)
	testkit.Near(t, "counted mAh", float64(m.CurrentConsumed), 0.6*(1-a.battery.charge)*a.battery.capacityAh*1000, 2)
	if m.PackMillivolts() != 0 {
		t.Errorf("%d mV", m.PackMillivolts())
	}
	a.SetSensorFaults(SensorFaults{})
	a.step()
	a.SetSensorFaults(SensorFaults{Stale: true})
	last := *a.batteryStatus(0)
	a.pass(30)
	if *a.batteryStatus(0) != last || last.ChargeState != mavlink.BatteryChargeStateUnhealthy {
		t.Errorf("%+v became %+v", last, a.batteryStatus(0))
	}
	a.SetParam("BATT_LOW_VOLT", 30)
	a.pass(11)
	if state := a.chargeState(); state != mavlink.BatteryChargeStateLow {
		t.Errorf("charge state %d in a failsafe", state)
	}
}

func TestOnlyASecondReceiverSurvivesTheFirst(t *testing.T) {
	for _, second := range []bool{true, false} {
		a := launched(t, Config{Firmware: "3.6.5", SecondGPS: second}, longLeg)
		a.pass(30)
		a.SetSensorFaults(SensorFaults{FirstGPSDead: true})
		a.pass(10)
		l := a.listen()
		for _, group := range []uint8{2, 12} {
			a.hear(l, &mavlink.RequestDataStream{ReqStreamID: group, ReqMessageRate: 1, StartStop: 1})
		}
		a.step()
		placed := sentOf[*mavlink.EKFStatusReport](l)[0].Flags&mavlink.EKFPosHorizAbs != 0
		reported := len(sentOf[*mavlink.GPS2Raw](l)) > 0
		if sentOf[*mavlink.GPSRawInt](l)[0].FixType != 0 || placed != second || reported != second || (a.mode == mavlink.ModeAuto) != second {
			t.Errorf("second %v: placed %v, reported %v, mode %v", second, placed, reported, a.mode)
		}
	}
}

func TestBatteryFailsafeActions(t *testing.T) {
	for _, level := range []string{"LOW", "CRT"} {
		for action, mode := range []mavlink.Mode{mavlink.ModeAuto, mavlink.ModeLand, mavlink.ModeRTL} {
			a := launched(t, Config{Params: map[string]float64{"BATT_FS_" + level + "_ACT": float64(action)}}, longLeg)
			status := func() uint8 { return a.heartbeat().(*mavlink.Heartbeat).SystemStatus }
			armed := status()
			a.pass(30)
			flying := status()
			a.SetParam("BATT_"+level+"_VOLT", 26)
			testkit.Near(t, "seconds", a.until(t, a.anyFailsafe), 10, 0.2)
			if armed != mavlink.StateStandby || flying != mavlink.StateActive || status() != mavlink.StateCritical || a.mode != mode {
				t.Errorf("%s action %d: status %d, %d, %d in %v", level, action, armed, flying, status(), a.mode)
			}
		}
	}
}
