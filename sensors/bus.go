package sensors

import (
	"fmt"
	"strconv"
	"strings"

	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/i2c/i2creg"
	"periph.io/x/host/v3"
	"periph.io/x/host/v3/sysfs"
)

// OpenBus opens an I²C bus such as /dev/i2c-1, also one that has appeared since an earlier call.
func OpenBus(name string) (i2c.BusCloser, error) {
	return openBus(name, func(number int) (i2c.BusCloser, error) { return sysfs.NewI2C(number) })
}

func openBus(name string, openDevice func(number int) (i2c.BusCloser, error)) (i2c.BusCloser, error) {
	if _, err := host.Init(); err != nil {
		return nil, fmt.Errorf("I²C: %w", err)
	}
	bus, err := i2creg.Open(name)
	// periph lists the buses once for the life of the program, and at boot the driver may load after that.
	if number, numbered := busNumber(name); err != nil && numbered {
		bus, err = openDevice(number)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: cannot open it; enable I²C with raspi-config, and add this user to the group i2c", name)
	}
	return bus, nil
}

// busNumber reads each of periph's names for a bus: /dev/i2c-1, I2C1 and 1.
func busNumber(name string) (number int, numbered bool) {
	number, err := strconv.Atoi(strings.TrimPrefix(strings.TrimPrefix(name, "/dev/i2c-"), "I2C"))
	return number, err == nil
}
