import type { AlarmView, AttentionView } from '#lib/api/room-views';
import type { CommandView, VehicleView } from '#lib/api/views';

/** Something that waits for a person. */
export type Item = { key: string; campaign: string; simulated: boolean; since: string } & (
  | { kind: 'alarm'; alarm: AlarmView }
  | { kind: 'proposal'; vehicle: VehicleView; command: CommandView }
  | { kind: 'handover'; vehicle: VehicleView }
);

/** Most urgent first. A handover request is for the pilot, who is `me`. */
export function queueOf(campaigns: readonly AttentionView[], me: string): Item[] {
  return campaigns
    .flatMap(({ campaign, simulated, alarms, vehicles }): Item[] => {
      const about = (id: string, since: string): Pick<Item, 'key' | 'campaign' | 'simulated' | 'since'> => ({
        ...{ key: `${campaign}/${id}`, campaign, simulated, since },
      });
      return [
        ...alarms.flatMap((alarm): Item[] =>
          alarm.acknowledged ? [] : [{ ...about(alarm.id, alarm.raisedAt), kind: 'alarm', alarm }],
        ),
        ...vehicles.flatMap((vehicle): Item[] => {
          const { command, pilot, name, steering } = vehicle;
          const items: Item[] = [];
          if (command?.stage === 'proposed' && steering === 'shore')
            items.push({ ...about(command.id, command.history[0].time), kind: 'proposal', vehicle, command });
          if (pilot?.name === me && pilot.requests.length > 0)
            items.push({ ...about(`pilot/${name}`, pilot.since), kind: 'handover', vehicle });
          return items;
        }),
      ];
    })
    .sort(
      (a, b) =>
        Number(a.simulated) - Number(b.simulated) ||
        rankOf(a) - rankOf(b) ||
        // The newest alarm, but the proposal that has waited longest.
        (a.kind === 'alarm' ? -1 : 1) * a.since.localeCompare(b.since),
    );
}

function rankOf(item: Item): number {
  if (item.kind !== 'alarm') return item.kind === 'proposal' ? 2 : 3;
  const { severity, clearedAt } = item.alarm;
  return (clearedAt ? 4 : 0) + Number(severity !== 'critical');
}

/** A warning that has come and gone can wait until someone looks at the list. */
export function isPressing(item: Item): boolean {
  return item.kind !== 'alarm' || !item.alarm.clearedAt || item.alarm.severity === 'critical';
}

export function toneOf(item: Item): 'critical' | 'warning' | 'info' {
  if (item.kind !== 'alarm') return 'info';
  return item.alarm.clearedAt ? 'warning' : item.alarm.severity;
}
