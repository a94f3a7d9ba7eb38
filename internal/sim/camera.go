package sim

import "petrel/mavlink"

// camera shoots by level distance, in any mode unless CAM_AUTO_ONLY is set.
type camera struct {
	everyM float64
	last   vec
	shots  uint16
}

func (a *Autopilot) setTrigger(item mavlink.Item) {
	a.camera.everyM = float64(item.Params[0])
	a.camera.last = a.body.pos
	if item.Params[2] == 1 && !a.legacy() {
		a.shoot()
	}
}

func (a *Autopilot) runCamera() {
	allowed := a.mode == mavlink.ModeAuto || a.params["CAM_AUTO_ONLY"] == 0
	if c := &a.camera; c.everyM > 0 && allowed && a.body.pos.sub(c.last).flat().len() >= c.everyM {
		a.shoot()
	}
}

func (a *Autopilot) shoot() {
	if a.params["CAM1_TYPE"] == 0 && !a.legacy() {
		return
	}
	c, at := &a.camera, a.body.pos
	c.last = at
	c.shots++
	m := &mavlink.CameraFeedback{
		ImgIdx: c.shots, TimeUsec: 1000 * uint64(a.bootMS()), AltMsl: float32(a.cfg.ElevationM + at.z), AltRel: float32(at.z),
	}
	m.Lat, m.Lng = a.cfg.toGlobal(at)
	a.broadcast(m)
}
