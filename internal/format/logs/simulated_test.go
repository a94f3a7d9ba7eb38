package logs_test

import (
	"slices"
	"testing"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

func simulated(t *testing.T, name string, data []byte) bool {
	t.Helper()
	log, err := logs.ReadBytes(name, data, 0, func(energy.Sample) {})
	testkit.OK(t, err)
	return log.Simulated
}

func paramFrame(system uint8, name string) mavlink.Frame {
	return mavlink.Frame{System: system, Component: 1, Message: &mavlink.ParamValue{ParamID: name}}
}

func TestOnlyTheVehiclesOwnSignsMakeALogSimulated(t *testing.T) {
	request := mavlink.Frame{System: 7, Component: mavlink.CompIDOnboardComputer, Message: &mavlink.ParamRequestRead{ParamID: "SIM_SPEEDUP"}}
	declared := slices.Concat(formatRecord(100, "PARM", "QNf", "TimeUS,Name,Value"),
		formatRecord(101, "SIM", "Qf", "TimeUS,Alt"), dataFlash("3.2"))
	withParam := func(name string) []byte {
		var field [16]byte
		copy(field[:], name)
		return slices.Concat(declared, dataFlashRecord(100, uint64(1), field, float32(1)))
	}
	for _, c := range []struct {
		name string
		data []byte
		want bool
	}{
		{"answered.tlog", tlog(steadyClock, paramFrame(7, "SIM_SPEEDUP")), true},
		{"asked.tlog", tlog(steadyClock, request, paramFrame(7, "SIMPLE")), false},
		{"neighbour.tlog", tlog(steadyClock, paramFrame(8, "SIM_SPEEDUP")), false},
		{"parameter.bin", withParam("SIM_WIND_SPD"), true},
		{"record.bin", slices.Concat(declared, dataFlashRecord(101, uint64(1), float32(1))), true},
		{"declared.bin", withParam("SIMPLE"), false},
	} {
		if got := simulated(t, c.name, c.data); got != c.want {
			t.Errorf("%s: simulated is %v", c.name, got)
		}
	}
}

func TestReferenceLogsAreToldApart(t *testing.T) {
	for name, want := range map[string]bool{"sitl-corners.tlog": true, "sitl-sweep-calm.tlog": true,
		"log171.bin": false, "flight_replay.tlog": false} {
		log, err := logs.Scan(t.Context(), testkit.Reference(t, "logs/"+name), logs.ScanOptions{})
		if err != nil || log.Simulated != want {
			t.Errorf("%s: %+v, %v", name, log, err)
		}
	}
}
