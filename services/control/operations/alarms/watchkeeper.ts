import type { Condition } from '#lib/fleet/alarms/alarm';
import type { AlarmKind } from '#lib/api/vocabulary';
import { calibrationConditions } from '#lib/fleet/alarms/calibration-conditions';
import { FLEET_KINDS, fleetConditions } from '#lib/fleet/alarms/fleet-conditions';
import { goalConditions } from '#lib/fleet/progress/goal';
import { messageOf } from '#lib/core/input-error';
import type { AlarmChange } from '#proto/events';
import type { Check } from '#proto/model';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { Teardown } from '#runtime/service/teardown';
import type { Services } from '#services/control/web/http/api';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { TROUBLE_KINDS } from '#services/control/store/troubles';
import { recordAlarm } from './alarm-store.js';
import { failingSensors, lulls, reusedIds, silentSensors } from './sensor-faults.js';
import { deliverAlarms } from './webhook.js';

/** Milliseconds between looks. A model's check is costly, and changes slowly. */
const EVERY = { fleet: 1000, sensors: 5000, models: 30_000 };
/** Seconds after a start in which links are dialled again, and silence is our own doing. */
const SETTLING = 20;

/** A campaign, and where its journal ended when it was looked at. */
interface Looked {
  name: string;
  head: number;
}

/** Raises and clears every campaign's alarms. Each replica may run one: the journal's lock settles who records. */
export function startWatchkeeper(services: Services, teardown: Teardown): void {
  const { database, journal, model, log } = services;
  const startedAt = now();
  const stop = new AbortController();
  teardown.add({ close: () => stop.abort() });

  /** Looks first without the lock, since nearly every look finds nothing new. */
  const settle = async (
    { name, head }: Looked,
    judged: AlarmKind[],
    find: (state: CampaignState) => Condition[],
  ): Promise<void> => {
    const changes = (state: CampaignState): AlarmChange[] =>
      state.alarms.changesFor(
        state.isFinished ? [] : find(state).filter(({ kind }) => judged.includes(kind)),
        judged,
        now(),
      );
    if ((await journal.readAt(name, head, changes)).length === 0) return;
    await journal.write(name, (ledger) => {
      for (const change of changes(ledger.fleet)) recordAlarm(ledger, 'control', change);
    });
  };

  /** With `isOnChange`, a campaign is passed over until its journal has grown. */
  const patrol = (milliseconds: number, isOnChange: boolean, look: (at: Looked) => Promise<void>): void => {
    const heads = new Map<string, bigint>();
    const complain = (error: unknown): void => log.debug(`Alarms are waiting: ${messageOf(error)}`);
    const round = coalesce(async () => {
      for (const { name, head } of await database.campaign.findMany({ where: { finishedAt: null } })) {
        if (stop.signal.aborted || (isOnChange && heads.get(name) === head)) continue;
        await look({ name, head: Number(head) }).then(() => heads.set(name, head), complain);
      }
    });
    teardown.every(milliseconds, () => void round().catch(complain));
  };

  patrol(EVERY.fleet, false, async (at) => {
    const troubles = services.troubles.conditions(at.name);
    const told = TROUBLE_KINDS.filter(
      (kind) => now() - startedAt > SETTLING || troubles.some((trouble) => trouble.kind === kind),
    );
    await settle(at, told, () => troubles);
    const judged = FLEET_KINDS.filter((kind) => kind !== 'overdue' || now() - startedAt > SETTLING);
    return settle(at, [...judged, 'goal'], (state) => [
      ...goalConditions(state),
      ...fleetConditions(state, {
        now: now(),
        pace: services.paceOf(state.campaign),
        definitionSeq: state.campaign.definitionSeq,
        isActive: state.alarms.isActive,
      }),
    ]);
  });

  patrol(EVERY.sensors, true, async (at) => {
    const silent = await silentSensors(database, at.name, await journal.readAt(at.name, at.head, lulls));
    await settle(at, ['sensor'], (state) => [
      ...failingSensors(state),
      ...reusedIds(state, now()),
      ...silent,
    ]);
  });

  patrol(EVERY.models, true, async (at) => {
    const checks = new Map<string, Check>();
    for (const { name: field } of await journal.readAt(at.name, at.head, ({ campaign }) => campaign.fields)) {
      const { check } = await model.getStatus({ field: { campaign: at.name, field }, fusedOnly: true }, stop);
      if (check?.count) checks.set(field, check);
    }
    await settle(at, ['calibration'], ({ alarms }) =>
      [...checks].flatMap(([field, check]) => calibrationConditions(field, check, alarms.isActive)),
    );
  });

  const deliver = coalesce(() => deliverAlarms(services, stop.signal).catch(() => undefined));
  teardown.every(EVERY.fleet, () => void deliver());
}
