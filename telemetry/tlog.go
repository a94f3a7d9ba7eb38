package telemetry

import (
	"bufio"
	"math"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

// readTlog times samples by the vehicle's clock. The log's own timestamps are the
// wall clock of whatever recorded it, which may jump, or run slower than a simulator.
func readTlog(in *bufio.Reader, emit func(energy.Sample)) (log Log, err error) {
	const stampBytes, ownReadingS, positionlessS = 8, 1, 1
	var state mavlink.State
	var where locator
	var own sensors.Reading
	ownS, emittedS := math.Inf(-1), math.Inf(-1)
	// A ground station's log may hold a simulator beside the real vehicle.
	simulators := map[uint8]bool{}
	log.SkippedBytes, err = scan(in, stampBytes+mavlink.MaxFrameBytes, func(data []byte) int {
		if len(data) <= stampBytes {
			return 0
		}
		f, err := mavlink.Parse(data[stampBytes:])
		if err != nil {
			return 0
		}
		if showsSimulator(f) {
			simulators[f.System] = true
		}
		if m, ok := f.Message.(*mavlink.BatteryStatus); ok && f.System == state.System && f.Component == mavlink.CompIDOnboardComputer {
			own, ownS = readingOf(m), state.ClockS
		}
		_, isPosition := f.Message.(*mavlink.GlobalPositionInt)
		// A log without positions still has its energy.
		if state.Update(f) && state.ClockS > emittedS && (isPosition || state.ClockS > max(emittedS, state.PositionS)+positionlessS) {
			reading := sensors.Reading{VoltageV: state.VoltageV, CurrentA: state.CurrentA}
			if state.ClockS-ownS <= ownReadingS {
				reading = own
			}
			emittedS = state.ClockS
			emit(SampleOf(state, where.locate(geom.FromE7(state.Position.Lat, state.Position.Lon)), reading))
		}
		return stampBytes + len(f.Raw)
	})
	log.Simulated = simulators[state.System]
	return log, err
}
