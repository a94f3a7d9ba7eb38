package sensors

import (
	"io/fs"
	"testing"

	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/i2c/i2ctest"

	"petrel/internal/testkit"
)

func TestABusThatAppearsLateIsFound(t *testing.T) {
	devices := map[int]i2c.BusCloser{}
	openDevice := func(number int) (i2c.BusCloser, error) {
		if bus, there := devices[number]; there {
			return bus, nil
		}
		return nil, fs.ErrNotExist
	}
	_, err := openBus("/dev/i2c-4321", openDevice)
	testkit.Fails(t, err, "/dev/i2c-4321", "raspi-config")

	devices[4321] = &i2ctest.Playback{}
	for _, name := range []string{"/dev/i2c-4321", "I2C4321", "4321"} {
		if bus, err := openBus(name, openDevice); bus != devices[4321] {
			t.Errorf("%s: %v, %v", name, bus, err)
		}
	}
	_, err = openBus("/dev/spi-4321", openDevice)
	testkit.Fails(t, err, "/dev/spi-4321")
}
