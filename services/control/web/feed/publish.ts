import { toObservationView } from '#lib/data/observation-view';
import type { ObservationView } from '#lib/api/views';
import type { CommandRecord } from '#lib/fleet/commanding/commands';
import { trueFixes } from '#lib/fleet/events';
import type { FleetMember } from '#lib/fleet/fleet';
import type { Event } from '#proto/events';
import { now } from '#runtime/service/clock';
import { toAlarmView } from '#services/control/operations/alarms/alarm-store';
import { toCommandView } from '#services/control/operations/commanding/command-view';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { toEntryView } from '#services/control/operations/logbook/entries';
import { toProgressView } from '#services/control/operations/progress/progress-view';
import { toShipViews } from '#services/control/operations/trails/ship-view';
import { toFixView, toVehicleView } from '#services/control/operations/vehicles/vehicle-view';
import type { Audience } from './audience.js';

/** Readings of consecutive events share a message until it has this many. */
const READINGS_AT_ONCE = 200;

/**
 * Tells of some events, and then of the commands and vehicles that they changed, as those now stand. Returns the
 * commands that it cannot tell of, since their decisions are whole only in the journal.
 */
export function publish(audience: Audience, state: CampaignState, events: readonly Event[]): CommandRecord[] {
  const campaign = state.campaign.name;
  const commands = new Map<string, string>();
  const readings: ObservationView[] = [];
  const lastReadings = events.findLast(({ body }) => body?.$case === 'readings');
  for (const event of events) {
    const { seq, vehicle, body } = event;
    const stamp = { campaign, seq };
    switch (body?.$case) {
      case 'track':
        audience.emit('track', { campaign, seq, vehicle, items: trueFixes(event).map(toFixView) });
        break;
      case 'readings':
        readings.push(
          ...body.readings.items.map((item) => toObservationView(state.trails.rejections.marked(item))),
        );
        if (event === lastReadings || readings.length >= READINGS_AT_ONCE)
          audience.emit('observations', { campaign, seq, items: readings.splice(0) });
        break;
      case 'alarm': {
        const alarm = state.alarms.byId.get(body.alarm.id);
        if (alarm) audience.emit('alarm', { ...stamp, alarm: toAlarmView(alarm) });
        break;
      }
      case 'log':
        audience.emit('log', { ...stamp, entry: toEntryView(event) });
        break;
      case 'traffic':
        audience.emit('traffic', { ...stamp, items: toShipViews(body.traffic.ships, now()) });
        break;
      case 'progress':
        audience.emit('progress', { ...stamp, progress: toProgressView(seq, event.time, body.progress) });
        break;
      case 'parameters':
      case 'refit':
      case 'rejection':
        audience.emit('model', stamp);
        break;
      case 'definition':
      case 'ending':
        audience.emit('campaign', stamp);
        break;
      case 'command':
        commands.set(body.command.id, vehicle);
        break;
      case 'stage':
        commands.set(body.stage.command, vehicle);
        break;
      default:
    }
  }
  const { seq, members } = state;
  const abridged: CommandRecord[] = [];
  for (const [id, vehicle] of commands) {
    const command = members.get(vehicle)?.state.command(id);
    if (command?.isAbridged) abridged.push({ ...command, history: [...command.history] });
    else if (command) audience.emit('command', { campaign, seq, command: toCommandView(command) });
  }
  for (const vehicle of new Set(events.map((event) => event.vehicle))) {
    const member = members.get(vehicle);
    if (member) publishVehicle(audience, state, member);
  }
  return abridged;
}

export function publishVehicle(audience: Audience, state: CampaignState, member: FleetMember): void {
  const message = { campaign: state.campaign.name, seq: state.seq, vehicle: toVehicleView(state, member) };
  audience.emit('vehicle', message, `${message.campaign}/${member.vehicle.name}`);
}
