package sim

import (
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"sync"
	"time"

	"periph.io/x/conn/v3/physic"
)

const (
	adcAddress     = 0x48
	adcResetConfig = 0x8583
)

var errNoAcknowledge = errors.New("remote I/O error")

// ADCFaults are the ways in which the converter and sensor can misbehave.
type ADCFaults struct {
	// FailShare of all bus transactions fail.
	FailShare float64
	// Absent answers nothing; the chip comes back with its reset settings.
	Absent bool
	// NeverReady starts conversions that do not end.
	NeverReady bool
	// ZeroShiftV and SupplyShiftV move the ACS712's zero and its 5 V supply.
	ZeroShiftV, SupplyShiftV float64
	// ExtraA flows through the sensor alone, unseen by the autopilot.
	ExtraA float64
}

// ADC is an I²C bus with an ADS1115 on it, register by register. AIN0 has a
// 30 A ACS712 in the battery lead and AIN1 its supply, each through a 0.6 divider.
type ADC struct {
	autopilot *Autopilot

	mu              sync.Mutex
	rng             *rand.Rand
	faults          ADCFaults
	pointer         byte
	config, result  uint16
	converting      bool
	pending         uint16
	conversionEnded time.Time
}

// ADC gives a new converter on this vehicle's battery.
func (a *Autopilot) ADC() *ADC {
	return &ADC{autopilot: a, rng: rand.New(rand.NewPCG(a.cfg.Seed, 3)), config: adcResetConfig}
}

// SetFaults replaces the present faults.
func (d *ADC) SetFaults(faults ADCFaults) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.faults = faults; faults.Absent {
		d.pointer, d.config, d.result, d.converting = 0, adcResetConfig, 0, false
	}
}

func (d *ADC) String() string { return "simulated I²C bus" }

// SetSpeed implements i2c.Bus.
func (d *ADC) SetSpeed(physic.Frequency) error { return nil }

// Tx implements i2c.Bus.
func (d *ADC) Tx(address uint16, write, read []byte) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if address != adcAddress || d.faults.Absent || d.rng.Float64() < d.faults.FailShare {
		return errNoAcknowledge
	}
	if d.converting && !d.faults.NeverReady && !time.Now().Before(d.conversionEnded) {
		d.converting, d.result, d.config = false, d.pending, d.config|1<<15
	}
	if len(write) > 0 {
		d.pointer = write[0] & 3
	}
	if len(write) == 3 && d.pointer == 1 {
		d.configure(binary.BigEndian.Uint16(write[1:]))
	}
	if len(read) == 2 {
		binary.BigEndian.PutUint16(read, [4]uint16{d.result, d.config, 0x8000, 0x7FFF}[d.pointer])
	}
	return nil
}

func (d *ADC) configure(config uint16) {
	if d.config = config ^ 1<<15; config>>15 == 0 {
		return
	}
	const divider, voltsPerAmp, noiseV = 0.6, 0.066, 0.007
	d.autopilot.mu.Lock()
	amps := d.autopilot.battery.amps + d.faults.ExtraA
	d.autopilot.mu.Unlock()
	supplyV := 5 + d.faults.SupplyShiftV
	sensorV := min(supplyV, (2.5+d.faults.ZeroShiftV+amps*voltsPerAmp)*supplyV/5+noiseV*d.rng.NormFloat64())
	volts := divider * [8]float64{0: sensorV - supplyV, 4: sensorV, 5: supplyV}[config>>12&7]
	rangeV := [8]float64{6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256}[config>>9&7]
	perS := [8]float64{8, 16, 32, 64, 128, 250, 475, 860}[config>>5&7]
	d.pending = uint16(int16(max(math.MinInt16, min(math.MaxInt16, math.Round(volts/rangeV*32768)))))
	d.converting, d.conversionEnded = true, time.Now().Add(time.Duration(float64(time.Second)/perS/d.autopilot.cfg.Speedup))
}
