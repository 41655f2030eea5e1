import { isHalt } from '#lib/fleet/commanding/commands';
import { type Bus, heardId } from '#runtime/journal/bus/bus';
import type { Closable } from '#runtime/service/teardown';
import { Switchboard } from './switchboard.js';

/** Takes stops and aborts straight from control, so that neither the database nor a backlog of events holds them up. */
export function hearHalts(bus: Bus, switchboard: Switchboard): Promise<Closable> {
  return bus.listen(({ campaign, halts }) => {
    const heard = (halts?.events ?? []).flatMap(({ id, vehicle, body }) => {
      const station = switchboard.find(campaign, vehicle)?.station;
      if (!station || body?.$case !== 'command' || !isHalt(body.command)) return [];
      station.halt(body.command);
      return heardId(id);
    });
    if (heard.length > 0) bus.announce({ campaign, head: 0, events: [], settled: heard });
  });
}
