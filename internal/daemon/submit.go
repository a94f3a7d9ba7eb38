package daemon

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/internal/autopilot"
	"petrel/internal/store"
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
	// Low and High bracket the plan's cost.
	Low, High energy.Cost
	// SitesLater are left for further sorties.
	SitesLater int
	// SpareJ would remain above the reserve after the flight and its margin; it is nil if the battery is unknown.
	SpareJ *float64
	Notes  []string
	// Refusal is why it would not be uploaded now.
	Refusal error

	content []byte
}

func (d *Daemon) idle() (*connection, error) {
	c := d.current.Load()
	if c == nil {
		return nil, ErrBusy
	}
	if _, silent := c.aircraft.Silence(); silent || c.aircraft.State().Armed || !autopilot.Located(c.aircraft.State()) {
		return nil, ErrBusy
	}
	return c, nil
}

// FitPack names the pack for the next flight, or with "" makes it one without a name.
func (d *Daemon) FitPack(name string) error {
	if err := store.CheckPack(name); name != "" && err != nil {
		return fmt.Errorf("the name %w", err)
	}
	c := d.current.Load()
	if c != nil && c.aircraft.State().Armed {
		return ErrBusy
	}
	if c != nil {
		if err := c.FitPack(name); err != nil && !errors.Is(err, context.Canceled) {
			return err
		}
	}
	d.pack.Store(&name)
	return nil
}

// Propose plans a file for the vehicle as it stands, and changes nothing on it.
func (d *Daemon) Propose(ctx context.Context, name string, file mission.File) (*Proposal, error) {
	c, err := d.idle()
	if err != nil {
		return nil, err
	}
	snapshot, err := c.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	p := &Proposal{Name: name, Notes: file.Notes}
	switch {
	case file.Job != nil:
		p.content, err = file.Job.Encode(snapshot.At)
	case file.Plan != nil:
		p.content, err = mission.EncodePlan(file.Plan)
	default:
		p.content, err = file.Mission.QGCPlan()
	}
	if err != nil {
		return nil, err
	}
	// What is planned is exactly what would be saved, so that the digest finds the same progress.
	file, err = mission.Parse(name, p.content)
	if err != nil {
		return nil, err
	}
	planned, err := c.Propose(ctx, snapshot, d.request(name, file))
	if err != nil {
		return nil, err
	}
	supply := planned.Supply
	p.Plan = planned.Plan
	p.Low, p.High = planned.Interval()
	p.Notes = slices.Concat(p.Notes, planned.Notes, planned.Warnings)
	p.Refusal = planned.Affordable(supply)
	if planned.Recipe.Pending > 0 {
		p.SitesLater = planned.Recipe.Pending - len(planned.Job().Sites)
	}
	if supply.Known() {
		p.SpareJ = new(supply.Margin * (supply.BudgetJ() - planned.Predicted().EnergyJ))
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
