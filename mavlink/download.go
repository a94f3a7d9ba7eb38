package mavlink

import (
	"context"
	"errors"
	"fmt"
)

// Download reads the vehicle's mission, home first.
func (v *Vehicle) Download(ctx context.Context) ([]Item, error) {
	return v.download(ctx, MissionTypeMission)
}

func (v *Vehicle) download(ctx context.Context, list uint8) ([]Item, error) {
	count, err := v.size(ctx, list)
	if err != nil {
		return nil, err
	}
	items := make([]Item, count)
	for seq := range items {
		if items[seq], err = v.readItem(ctx, list, seq); err != nil {
			return nil, err
		}
	}
	s := v.State()
	v.Send(&MissionAck{TargetSystem: s.System, TargetComponent: s.Component, Type: MissionAccepted, MissionType: list})
	return items, nil
}

// MissionSize counts the stored items, home included.
func (v *Vehicle) MissionSize(ctx context.Context) (int, error) {
	return v.size(ctx, MissionTypeMission)
}

func (v *Vehicle) size(ctx context.Context, list uint8) (int, error) {
	defer v.startTransfer()()
	s, count := v.State(), 0
	if list != MissionTypeMission && s.v1 {
		return 0, errors.New("this port of the autopilot speaks only MAVLink 1, which cannot carry a fence or rally points; " +
			"set its SERIALn_PROTOCOL to 2, and reboot")
	}
	err := v.ask(ctx, v.opts.GiveUpAfter, func() Message {
		return &MissionRequestList{TargetSystem: s.System, TargetComponent: s.Component, MissionType: list}
	}, func(u Update) bool {
		m, ok := u.Message.(*MissionCount)
		if ok = ok && m.MissionType == list && s.addressed(m.TargetSystem, m.TargetComponent); ok {
			count = int(m.Count)
		}
		return ok
	})
	if err != nil {
		return 0, fmt.Errorf("mission download: %w", err)
	}
	return count, nil
}

func (v *Vehicle) readItem(ctx context.Context, list uint8, seq int) (Item, error) {
	defer v.startTransfer()()
	s := v.State()
	var item Item
	err := v.ask(ctx, v.opts.GiveUpAfter, func() Message {
		return &MissionRequestInt{TargetSystem: s.System, TargetComponent: s.Component, Seq: uint16(seq), MissionType: list}
	}, func(u Update) bool {
		m, ok := u.Message.(*MissionItemInt)
		if ok = ok && int(m.Seq) == seq && m.MissionType == list && s.addressed(m.TargetSystem, m.TargetComponent); ok {
			item = m.Item()
		}
		return ok
	})
	if err != nil {
		return Item{}, fmt.Errorf("mission download: at item %d: %w", seq, err)
	}
	return item, nil
}
