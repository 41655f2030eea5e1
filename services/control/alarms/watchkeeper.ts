import type { AlarmKind, Condition } from '#lib/alarms/alarm';
import { AlarmBook } from '#lib/alarms/alarm-book';
import { FLEET_KINDS, fleetConditions } from '#lib/alarms/fleet-conditions';
import { verdictOn } from '#lib/field/skill';
import { messageOf } from '#lib/input-error';
import type { AlarmChange } from '#proto/events';
import { now } from '#runtime/clock';
import { coalesce } from '#runtime/coalesce';
import type { Teardown } from '#runtime/teardown';
import type { Services } from '../http/api.js';
import type { CampaignState } from '../journal/campaign-state.js';
import { readAlarms, recordAlarm } from './alarm-store.js';
import { sensorFaults } from './sensor-faults.js';
import { deliverAlarms } from './webhook.js';

/** Milliseconds between looks. A model's check is costly, and changes slowly. */
const EVERY = { fleet: 1000, sensors: 5000, models: 30_000 };
/** Seconds after a start in which links are dialled again, and silence is our own doing. */
const SETTLING = 20;
/** A calibration alarm clears at this coverage. */
const RECOVERED = 0.8;

/** Raises and clears every campaign's alarms. Each replica may run one: the journal's lock settles who records. */
export function startWatchkeeper(services: Services, teardown: Teardown): void {
  const { database, journal, model, log } = services;
  const books = new Map<string, AlarmBook>();
  const startedAt = now();
  const stop = new AbortController();
  teardown.add({ close: () => stop.abort() });

  const bookOf = (name: string): AlarmBook => {
    if (!books.has(name)) books.set(name, new AlarmBook());
    return books.get(name) ?? new AlarmBook();
  };

  /** Looks first without the lock, since nearly every look finds nothing new. */
  const settle = async (
    name: string,
    judged: AlarmKind[],
    find: (state: CampaignState) => Condition[],
  ): Promise<void> => {
    const book = await readAlarms(database, name, { book: bookOf(name) });
    const changes = (state: CampaignState): AlarmChange[] =>
      book.changesFor(
        find(state).filter(({ kind }) => judged.includes(kind)),
        judged,
      );
    if ((await journal.read(name, changes)).length === 0) return;
    await journal.write(name, async (ledger, tx, state) => {
      await readAlarms(tx, name, { book });
      for (const change of changes(state)) recordAlarm(ledger, 'control', change);
    });
  };

  /** With `isOnChange`, a campaign is passed over until its journal has grown. */
  const patrol = (milliseconds: number, isOnChange: boolean, look: (name: string) => Promise<void>): void => {
    const heads = new Map<string, bigint>();
    const complain = (error: unknown): void => log.debug(`Alarms are waiting: ${messageOf(error)}`);
    const round = coalesce(async () => {
      for (const { name, head } of await database.campaign.findMany()) {
        if (stop.signal.aborted || (isOnChange && heads.get(name) === head)) continue;
        await look(name).then(() => heads.set(name, head), complain);
      }
    });
    teardown.every(milliseconds, () => void round().catch(complain));
  };

  patrol(EVERY.fleet, false, (name) => {
    const judged = FLEET_KINDS.filter((kind) => kind !== 'overdue' || now() - startedAt > SETTLING);
    return settle(name, judged, (state) =>
      fleetConditions(state, {
        now: now(),
        pace: services.paceOf(state.campaign),
        definitionSeq: state.campaign.definitionSeq,
        isActive: bookOf(name).isActive,
      }),
    );
  });

  patrol(EVERY.sensors, true, async (name) => {
    const faults = await sensorFaults(services, name, bookOf(name).isActive);
    await settle(name, ['sensor'], () => faults);
  });

  patrol(EVERY.models, true, async (name) => {
    const conditions: Condition[] = [];
    for (const field of await journal.read(name, ({ campaign }) =>
      campaign.fields.map((each) => each.name),
    )) {
      const { check } = await model.getStatus({ field: { campaign: name, field }, fusedOnly: true }, stop);
      const condition = { kind: 'calibration' as const, subject: field };
      if (!check?.count) continue;
      const isOff = bookOf(name).isActive(condition)
        ? check.coverage < RECOVERED
        : verdictOn(check) === 'overconfident';
      const share = (100 * check.coverage).toFixed(0);
      const message = `The ${field} model is too sure: ${share}% of recent readings are inside its 90% interval. Refit it.`;
      if (isOff) conditions.push({ ...condition, message });
    }
    await settle(name, ['calibration'], () => conditions);
  });

  const deliver = coalesce(() => deliverAlarms(services, stop.signal).catch(() => undefined));
  teardown.every(EVERY.fleet, () => void deliver());
}
