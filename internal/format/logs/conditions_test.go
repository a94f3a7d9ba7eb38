package logs_test

import (
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

func samplesIn(name, data string) (samples []energy.Sample, err error) {
	_, err = logs.ReadBytes(name, []byte(data), 0, func(s energy.Sample) { samples = append(samples, s) })
	return samples, err
}

func TestACSVsPayloadHoldsUntilItChanges(t *testing.T) {
	head := strings.Join(logs.LogColumns[:], ",")
	for heading, cells := range map[string][2]string{"payload_kg": {"0.25", "0"}, "Payload (g)": {"250", "0"}} {
		samples, err := samplesIn("a.csv",
			head+","+heading+"\n0,47,8,9,5,0,0,16,9,"+cells[0]+"\n1,47,8,9,5,0,0,16,9,\n2,47,8,9,5,0,0,16,9,"+cells[1]+"\n")
		testkit.OK(t, err)
		for i, want := range []float64{0.25, 0.25, 0} {
			testkit.Near(t, heading, *samples[i].PayloadKg, want, 0)
		}
	}
	_, err := samplesIn("a.csv", head+",payload_kg\n0,47,8,9,5,0,0,16,9,500\n")
	testkit.Fails(t, err, "a.csv", "payload_kg", "payload_g")
}

func TestAWarmBarometerGivesTheAirsDensity(t *testing.T) {
	const flash = "FMT, 1, 0, BARO, QBff, TimeUS,I,Press,Temp\nFMT, 2, 0, BAT, Qff, TimeUS,Volt,Curr\n"
	for _, c := range []struct {
		name, data string
		want       float64
	}{
		{"warm.tlog", string(cruise(1, 2, &mavlink.ScaledPressure{PressAbs: 795, Temperature: 4500})), energy.StandardDensity(2000)},
		{"frost.tlog", string(cruise(1, 2, &mavlink.ScaledPressure{PressAbs: 1000, Temperature: -500})), energy.AirDensity(1e5, -5)},
		{"dead.tlog", string(cruise(1, 2, &mavlink.ScaledPressure{Temperature: 2000})), 0},
		{"two.log", flash + "BARO, 1, 0, 79500, 45\nBARO, 1, 1, 99000, 45\nBAT, 2, 16, 25\n", energy.StandardDensity(2000)},
	} {
		samples, err := samplesIn(c.name, c.data)
		testkit.OK(t, err)
		testkit.Near(t, c.name, samples[len(samples)-1].DensityKgM3, c.want, 0.001)
	}
}
