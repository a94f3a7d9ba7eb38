package mavlink

import (
	"context"
	"fmt"
	"math"
	"time"
)

// Upload replaces the vehicle's mission and succeeds only once it has read back
// the same. ArduPilot overwrites in place, so after an error the vehicle may hold
// a mix of old and new items.
func (v *Vehicle) Upload(ctx context.Context, items []Item) error {
	if len(items) == 0 || len(items) > math.MaxInt16 {
		return fmt.Errorf("a mission needs 1 to %d items, not %d", math.MaxInt16, len(items))
	}
	if err := v.writeAll(ctx, MissionTypeMission, items); err != nil {
		return fmt.Errorf("mission upload: %w", err)
	}
	stored, err := v.Download(ctx)
	if err != nil {
		return err
	}
	return Compare(items, stored)
}

func (v *Vehicle) writeAll(ctx context.Context, list uint8, items []Item) error {
	s := v.State()
	return v.write(ctx, list,
		&MissionCount{TargetSystem: s.System, TargetComponent: s.Component, Count: uint16(len(items)), MissionType: list}, 0, items)
}

// Replace overwrites stored items from first on, and reads them back.
func (v *Vehicle) Replace(ctx context.Context, first int, items ...Item) error {
	s := v.State()
	start := &MissionWritePartialList{
		TargetSystem: s.System, TargetComponent: s.Component, StartIndex: int16(first), EndIndex: int16(first + len(items) - 1),
	}
	if err := v.write(ctx, MissionTypeMission, start, first, items); err != nil {
		return fmt.Errorf("mission update: %w", err)
	}
	return v.Verify(ctx, first, items...)
}

// Verify reads stored items from first on, and gives a MismatchError unless they are these.
func (v *Vehicle) Verify(ctx context.Context, first int, items ...Item) error {
	for i, item := range items {
		stored, err := v.readItem(ctx, MissionTypeMission, first+i)
		if err != nil {
			return err
		}
		if err := item.check(first+i, stored); err != nil {
			return err
		}
	}
	return nil
}

// write answers the autopilot's requests for items first, first+1, ... Its time-out
// restarts with each new item, so that a slow link can still finish a long mission.
func (v *Vehicle) write(ctx context.Context, list uint8, start Message, first int, items []Item) error {
	defer v.startTransfer()()
	if err := ctx.Err(); err != nil {
		return err
	}
	updates, unsubscribe := v.subscribe(exchangeDepth)
	defer unsubscribe()
	// Repeating the opening message restarts the transfer, so it is repeated slowly.
	retry, giveUp := time.NewTimer(4*v.opts.RetryAfter), time.NewTimer(v.opts.GiveUpAfter)
	defer retry.Stop()
	defer giveUp.Stop()

	pending, asked, last := start, -1, first+len(items)-1
	v.Send(pending)
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-giveUp.C:
			if asked == last {
				return nil // Only the final acknowledgement may be missing; the read-back settles it.
			}
			return fmt.Errorf("at item %d of %d: %w", max(asked, first), last, ErrNoAnswer)
		case <-retry.C:
			v.Send(pending)
			retry.Reset(v.opts.RetryAfter)
		case u := <-updates:
			if seq, ok := requested(u, list); ok && seq >= first && seq <= last {
				if seq > asked {
					giveUp.Reset(v.opts.GiveUpAfter)
				}
				item := items[seq-first].Message(seq, u.State.System, u.State.Component)
				asked, pending, item.MissionType = max(asked, seq), item, list
				v.Send(pending)
				retry.Reset(v.opts.RetryAfter)
			}
			ack, ok := u.Message.(*MissionAck)
			if !ok || ack.MissionType != list || !u.State.addressed(ack.TargetSystem, ack.TargetComponent) {
				continue
			}
			switch {
			// A last item repeated after a lost acknowledgement gets ERROR although the mission is stored.
			case asked == last && (ack.Type == MissionAccepted || ack.Type == MissionError):
				return nil
			// These follow duplicates, or are left over from an earlier transfer.
			case ack.Type == MissionInvalidSequence || ack.Type == MissionAccepted || ack.Type == MissionError && asked < 0:
			case asked < 0:
				return fmt.Errorf("%d items refused: %s", len(items), missionResult(ack.Type))
			default:
				return fmt.Errorf("item %d (%s) refused: %s", asked, CommandName(items[asked-first].Command), missionResult(ack.Type))
			}
		}
	}
}

// requested accepts both request messages: ArduPilot sends the older one even to peers that use the newer.
func requested(u Update, list uint8) (seq int, ok bool) {
	switch m := u.Message.(type) {
	case *MissionRequest:
		return int(m.Seq), m.MissionType == list && u.State.addressed(m.TargetSystem, m.TargetComponent)
	case *MissionRequestInt:
		return int(m.Seq), m.MissionType == list && u.State.addressed(m.TargetSystem, m.TargetComponent)
	}
	return 0, false
}

func missionResult(result uint8) string {
	switch result {
	case MissionUnsupportedFrame:
		return "the autopilot does not support its altitude frame"
	case MissionUnsupported:
		return "the autopilot does not support that command"
	case MissionError:
		return "the autopilot could not store it"
	case MissionInvalidParam1 - 1:
		return "one of its values is not valid"
	case MissionNoSpace:
		return "the autopilot has no room for so many"
	case MissionDenied:
		return "a ground station is transferring a mission; try again when it is done"
	case MissionOperationCancelled:
		return "the autopilot gave up waiting; check the link"
	}
	if result >= MissionInvalidParam1 && result < MissionInvalidParam1+7 {
		return fmt.Sprintf("param%d is not valid", result-MissionInvalidParam1+1)
	}
	return fmt.Sprintf("the autopilot gave error %d", result)
}
