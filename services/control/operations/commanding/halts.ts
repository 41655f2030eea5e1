import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CommandView } from '#lib/api/views';
import { InputError } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { CommandDesk, usualLifetime } from '#lib/fleet/commanding/command-desk';
import { CONTROL, EMERGENCY, unjournalled } from '#lib/fleet/commanding/commands';
import { requirePilot } from '#lib/fleet/commanding/pilot-in-charge';
import { newEvent } from '#lib/fleet/events';
import { findMember } from '#lib/fleet/find';
import { Fleet, type FleetMember } from '#lib/fleet/fleet';
import { Command, type Event, type Holder } from '#proto/events';
import { heardId } from '#runtime/journal/bus/bus';
import { now } from '#runtime/service/clock';
import { Unavailable } from '#runtime/service/unavailable';
import type { Services } from '#services/control/web/http/api';
import { takeIfFree } from '../holding/holding.js';
import { toCommandView } from './command-view.js';

/** Milliseconds for which the journal has a halt to itself, and for which a gateway's word is then awaited. */
const [JOURNAL_WAIT, GATEWAY_WAIT] = [100, 2000];
/** While the database does not answer, two campaigns may each believe that the other holds a vehicle. */
const MOST_HOPS = 4;

export interface HaltOrder {
  type: 'stop' | 'abort';
  /** Default: every one. */
  vehicle?: string;
  reason?: string;
  expiresIn?: number;
}

/** Stops or aborts vehicles. That of one which another campaign holds is given there, so that it gets through. */
export async function halt(
  services: Pick<Services, 'journal' | 'bus'>,
  campaign: string,
  order: HaltOrder,
  actor: string,
  hops = 0,
): Promise<CommandView[]> {
  const passed = new Map<string, Promise<CommandView[]>>();
  const passOn = ({ campaign: other, vehicle }: Holder): void => {
    const reason = `${order.reason ?? ''} Given in ${campaign}.`.trim();
    if (hops >= MOST_HOPS) throw new Unavailable(`${vehicle} is being handed over. Try again.`);
    entryOf(passed, `${other}/${vehicle}`, () =>
      halt(services, other, { ...order, vehicle, reason }, actor, hops + 1),
    ).catch(() => undefined);
  };
  const own = await haltHere(services, campaign, order, actor, passOn);
  return [...own, ...(await Promise.all(passed.values())).flat()];
}

/**
 * The halt is journalled like any command, but the gateways are also told directly, so it
 * does not wait for a database that is busy or down. A gateway then journals it from its spool, under the same id.
 */
async function haltHere(
  { journal, bus }: Pick<Services, 'journal' | 'bus'>,
  campaign: string,
  { type, vehicle, reason = '', expiresIn }: HaltOrder,
  actor: string,
  passOn: (holder: Holder) => void,
): Promise<CommandView[]> {
  const ids = new Map<string, string>();
  const commandsFor = (fleet: Fleet): [FleetMember, Command][] =>
    (vehicle === undefined ? [...fleet.members.values()] : [findMember(fleet, vehicle)]).map((member) => {
      const id = entryOf(ids, member.state.name, () => randomBytes(4).toString('hex'));
      return [member, Command.create({ id, type, reason, speed: member.vehicle.speed })];
    });
  const writing = journal.write(campaign, async (ledger, tx) => {
    const views: CommandView[] = [];
    for (const [member, command] of commandsFor(ledger.fleet)) {
      const { name, isHeld } = member.state;
      // Even a finished campaign takes a free vehicle, for as long as the halt takes.
      const holder = isHeld
        ? undefined
        : await takeIfFree(
            ledger,
            tx,
            member,
            CONTROL,
            `It is to be sent a${type === 'abort' ? 'n' : ''} ${type}.`,
          );
      if (holder) {
        passOn(holder);
        ledger.record(name, actor, {
          $case: 'log',
          log: { text: `Ordered ${type}, which was passed to the campaign ${holder.campaign}.` },
        });
      } else
        views.push(
          toCommandView(
            member.state.command(command.id) ??
              new CommandDesk(ledger).order(name, command, actor, expiresIn),
          ),
        );
    }
    return views;
  });
  // Never settles if the database fails, since that is no refusal.
  const answered = writing.catch((error: unknown) =>
    error instanceof InputError ? Promise.reject(error) : new Promise<never>(() => undefined),
  );
  const journalled = await Promise.race([answered, sleep(JOURNAL_WAIT, undefined)]);
  const fleet = journal.lastKnown(campaign);
  if (!fleet) return writing;

  const direct = commandsFor(fleet).flatMap(([member, given]) => {
    const { holder } = member.state;
    if (holder && !journalled) passOn(holder);
    if (holder) return [];
    if (type === 'stop' && !journalled) requirePilot(member.state, actor);
    const command = { ...given, reason: `${reason} Given by ${actor}, straight to the gateway.`.trim() };
    const source = { campaign, vehicle: member.state.name, actor: EMERGENCY };
    const expiresAt = type === 'stop' ? now() + usualLifetime(member.vehicle) : undefined;
    return {
      event: newEvent(source, command.id, now(), { $case: 'command', command }),
      view: toCommandView(unjournalled(command, source.vehicle, now(), expiresAt)),
    };
  });
  const events = direct.map(({ event }) => event);
  if (events.length === 0) return journalled ?? [];
  if (journalled) {
    // A gateway may be behind with the journal.
    bus.announce({ campaign, head: 0, events: [], settled: [], halts: { events } });
    return journalled;
  }
  const unheard = await Promise.race([tellGateways(bus, campaign, events), answered.then(() => undefined)]);
  if (unheard?.length === 0) return direct.map(({ view }) => view);
  return writing.catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    throw new Unavailable(
      `The database is not answering, and no gateway has taken the ${type} for ${unheard?.join(', ') ?? ''}. Try again, or use "halocline abort".`,
    );
  });
}

/** Resolves to the vehicles for which no gateway has answered. */
async function tellGateways(bus: Services['bus'], campaign: string, events: Event[]): Promise<string[]> {
  const unheard = new Map(events.map(({ id, vehicle }) => [heardId(id), vehicle]));
  const heard = new AbortController();
  const listening = bus.listen(({ settled }) => {
    for (const id of settled) unheard.delete(id);
    if (unheard.size === 0) heard.abort();
  });
  bus.announce({ campaign, head: 0, events: [], settled: [], halts: { events } });
  await sleep(GATEWAY_WAIT, undefined, { signal: heard.signal }).catch(() => undefined);
  listening.then((listener) => listener.close()).catch(() => undefined);
  return [...unheard.values()];
}
