package energy

// DefaultModel names the built-in model used until an aircraft has one of its own.
const DefaultModel = "hexa-2kg"

// BuiltinNames lists the built-in models.
func BuiltinNames() []string { return []string{DefaultModel, "hexa-3.8kg", "quad-3300"} }

// defaultMotion is ArduCopter 4.5 with its default parameters.
func defaultMotion(topSpeedMps float64) Motion {
	return Motion{
		TopSpeedMps: topSpeedMps, DefaultSpeedMps: 10, AccelMps2: 2.5, JerkMps3: 1,
		ClimbMps: 2.5, DescentMps: 1.5, LandMps: 0.5, CornerM: 2, HomeLoiterS: 5,
	}
}

// Builtin gives a published model by name, or nil.
//
// No paper measured climbing. ClimbJPerM is therefore an assumption: the aircraft's weight in newtons.
func Builtin(name string) *Model {
	m := &Model{Version: ModelVersion, Name: name}
	switch name {
	case DefaultModel: // Shan et al., "Looking before Crossing"
		m.Curve, m.ClimbJPerM, m.Motion = [4]float64{390.95, -13.196, 0.0391, 0.07}, 20, defaultMotion(18)
	case "hexa-3.8kg": // Huang et al. give 25 J a metre but no speed; ArduCopter's default makes that 250 W.
		m.Table, m.ClimbJPerM, m.Motion = []CurvePoint{{0, 250}, {10, 250}, {20, 500}}, 37, defaultMotion(10)
		m.TurnJPerDeg, m.SwitchJ = 7.64, 1200
	case "quad-3300": // Shivgan and Dong give no hover power or mass; the slowest figure and 1.5 kg stand in.
		m.Table, m.ClimbJPerM, m.Motion = []CurvePoint{{0, 242}, {2, 242}, {4, 245}, {6, 246}, {8, 268}}, 15, defaultMotion(8)
		m.TurnJPerDeg = 260 / 2.07 * radiansPerDegree
	default:
		return nil
	}
	return m
}
