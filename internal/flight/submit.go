package flight

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"petrel/internal/atomicfile"
	"petrel/mission"
	"petrel/planner"
	"petrel/sensors/groundnode"
)

// submittedPrefix marks the one job in the watched folder that goes before the others, also after a restart.
const submittedPrefix = "next+"

func submitted(path string) bool { return strings.HasPrefix(filepath.Base(path), submittedPrefix) }

// ErrBusy means that the vehicle is in no state to take a job.
var ErrBusy = errors.New("a job can be loaded only while the vehicle is connected, disarmed and has a GPS fix")

// Proposal is what the daemon would fly for a file.
type Proposal struct {
	Name string
	Plan *planner.Plan
	// SitesLater are left for further sorties.
	SitesLater int
	// SpareJ would remain above the reserve after the flight and its margin; it is nil if the battery is unknown.
	SpareJ *float64
	Notes  []string
	// Refusal is why it would not be uploaded now.
	Refusal error

	content []byte
}

func (d *Daemon) idle() (*supervisor, error) {
	s := d.current.Load()
	if s == nil {
		return nil, ErrBusy
	}
	if _, silent := s.aircraft.Silence(); silent || s.aircraft.State().Armed || !located(s.aircraft.State()) {
		return nil, ErrBusy
	}
	return s, nil
}

// Propose plans a file for the vehicle as it stands, and sends it nothing.
func (d *Daemon) Propose(ctx context.Context, name string, file mission.File) (*Proposal, error) {
	s, err := d.idle()
	if err != nil {
		return nil, err
	}
	p := &Proposal{Name: name, Notes: file.Notes}
	switch {
	case file.Job != nil:
		p.content, err = file.Job.Encode(position(s.aircraft.State()))
	case file.Plan != nil:
		p.content, err = mission.EncodePlan(file.Plan)
	default:
		p.content, err = file.Mission.QGCPlan()
	}
	if err != nil {
		return nil, err
	}
	// What is planned is exactly what would be saved, so that the digest finds the same progress.
	if file, err = mission.Parse(name, p.content); err != nil {
		return nil, err
	}
	a, have, err := s.propose(ctx, d.request(name, file), func(note string) { p.Notes = append(p.Notes, note) })
	if err != nil {
		return nil, err
	}
	p.Plan, p.Notes, p.Refusal = a.Plan, append(p.Notes, have.doubts...), have.covers(a.predicted().EnergyJ)
	if a.recipe.Pending > 0 {
		p.SitesLater = a.recipe.Pending - len(a.Plan.Job.Sites)
	}
	if have.battery != nil {
		p.SpareJ = new(have.margin * (have.budgetJ() - a.predicted().EnergyJ))
	}
	return p, nil
}

// Submit makes a proposal the next job. One submitted before and not yet flown is moved to replaced/.
func (d *Daemon) Submit(p *Proposal) error {
	if _, err := d.idle(); err != nil {
		return err
	}
	dir, aside := d.JobsDir(), filepath.Join(d.JobsDir(), "replaced")
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if submitted(e.Name()) {
			err = errors.Join(err, os.MkdirAll(aside, 0o755), os.Rename(filepath.Join(dir, e.Name()), filepath.Join(aside, e.Name())))
		}
	}
	if err != nil {
		return err
	}
	defer d.again.Store(true)
	name := groundnode.SafeName(strings.TrimSuffix(p.Name, filepath.Ext(p.Name)))
	return atomicfile.Write(filepath.Join(dir, submittedPrefix+name+".json"), p.content)
}
