// Package sensors measures the power that the aircraft draws: an ACS712 current
// sensor behind an ADS1115 converter, and the autopilot's own battery monitor.
package sensors

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"periph.io/x/conn/v3/i2c"
)

// Registers and configuration bits, from TI's data sheet SBAS444.
const (
	regConversion, regConfig = 0, 1

	configStart      = 1 << 15 // reads as 0 while converting
	configAIN0       = 4 << 12
	config4096mV     = 1 << 9
	configSingleShot = 1 << 8
	config475PerS    = 6 << 5
	configNoAlert    = 3

	fullScaleV = 4.096
	// conversionTime allows for the chip's clock being 10% slow.
	conversionTime = time.Second / 475 * 11 / 10
	readyPolls     = 8
)

// ErrNotReady means that a conversion never finished.
var ErrNotReady = errors.New("the conversion did not finish")

// ADS1115 is TI's 16-bit converter, read one single-ended channel at a time.
type ADS1115 struct {
	dev   i2c.Dev
	sleep func(time.Duration)
}

// NewADS1115 takes an address from 0x48 to 0x4B. sleep is time.Sleep outside tests and simulations.
func NewADS1115(bus i2c.Bus, address uint16, sleep func(time.Duration)) *ADS1115 {
	return &ADS1115{i2c.Dev{Bus: bus, Addr: address}, sleep}
}

// Volts converts a channel from 0 to 3. Every reading writes the whole configuration, so a chip that was reset recovers by itself.
func (a *ADS1115) Volts(channel int) (volts float64, clipped bool, err error) {
	code, err := a.convert(configStart | configAIN0 + uint16(channel&3)<<12 | config4096mV | configSingleShot | config475PerS | configNoAlert)
	if err != nil {
		return 0, false, fmt.Errorf("ADS1115 at %#x: %w", a.dev.Addr, err)
	}
	return float64(code) * fullScaleV / 32768, code == math.MaxInt16, nil
}

func (a *ADS1115) convert(config uint16) (int16, error) {
	if err := a.dev.Tx(binary.BigEndian.AppendUint16([]byte{regConfig}, config), nil); err != nil {
		return 0, err
	}
	a.sleep(conversionTime)
	// Read too early, or after a reset, the result register silently holds some other conversion.
	for range readyPolls {
		status, err := a.read(regConfig)
		switch {
		case err != nil:
			return 0, err
		case status|configStart != config:
			return 0, fmt.Errorf("its configuration reads %#04x, not %#04x; it was reset, or is another chip", status, config)
		case status&configStart != 0:
			code, err := a.read(regConversion)
			return int16(code), err
		}
		a.sleep(conversionTime / 4)
	}
	return 0, ErrNotReady
}

func (a *ADS1115) read(register byte) (uint16, error) {
	var data [2]byte
	err := a.dev.Tx([]byte{register}, data[:])
	return binary.BigEndian.Uint16(data[:]), err
}
