import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '#lib/core/input-error';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { CONTROL, EMERGENCY, isHalt } from '#lib/fleet/commanding/commands';
import { giveUpHold, isHalting, passLatch } from '#lib/fleet/commanding/hold';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { Teardown } from '#runtime/service/teardown';
import { identitiesOf, rivalOf } from '#services/control/store/holds';
import type { Services } from '#services/control/web/http/api';
import { halt } from '../commanding/halts.js';
import { enterStoredHolds } from './enter-stored.js';
import { letGo } from './holding.js';

/** Milliseconds. */
const LOOK_EVERY = 1000;

/** Does what no one request can finish. Gives a way to wait until every stored campaign's vehicles are entered. */
export function watchHolds(services: Services, teardown: Teardown): () => Promise<void> {
  const { database, journal, log } = services;
  const complain = (error: unknown): void => log.debug(`Holds are waiting: ${messageOf(error)}`);
  const enterStored = coalesce(() => enterStoredHolds(services));
  const round = coalesce(async () => {
    const rows = await database.campaign.findMany();
    journal.tidy(rows);
    if (rows.some(({ hasHolds }) => !hasHolds)) await enterStored();
    for (const { name, head, isResting, finishedAt } of rows) {
      for (const look of isResting ? [] : [passOnCrossed, finishedAt ? letGoOfHalted : followHolders])
        await look(services, name, Number(head)).catch(complain);
    }
  });
  teardown.every(LOOK_EVERY, () => void round().catch(complain));
  return enterStored;
}

/** Keeps a journal's word on who else holds its vehicles true. */
async function followHolders({ database, journal }: Services, name: string, head: number): Promise<void> {
  const unheld = await journal.readAt(name, head, ({ campaign, members }) =>
    [...members.values()].flatMap(({ vehicle, state }) =>
      state.isHeld
        ? []
        : { vehicle: state.name, known: state.holder, identities: identitiesOf(campaign, vehicle) },
    ),
  );
  for (const { vehicle, known, identities } of unheld) {
    if (isDeepStrictEqual(known, await rivalOf(database, name, identities))) continue;
    await journal.write(name, async (ledger, tx) => {
      const [member, rival] = [ledger.fleet.members.get(vehicle), await rivalOf(tx, name, identities)];
      if (
        !member ||
        member.state.isHeld ||
        member.state.open.length > 0 ||
        isDeepStrictEqual(member.state.holder, rival)
      )
        return;
      const reason = rival ? `The campaign ${rival.campaign} holds it.` : 'No campaign holds it.';
      giveUpHold(ledger, member, rival, { actor: CONTROL, reason });
    });
  }
}

async function letGoOfHalted({ journal }: Services, name: string, head: number): Promise<void> {
  const isDue = await journal.readAt(name, head, ({ members }) =>
    [...members.values()].some((member) => member.state.isHeld && !isHalting(member, now())),
  );
  if (!isDue) return;
  await journal.write(name, async (ledger, tx) => {
    for (const member of ledger.fleet.members.values())
      if (ledger.fleet.isFinished && member.state.isHeld && !isHalting(member, ledger.now))
        await letGo(ledger, tx, member, { actor: CONTROL, reason: 'The campaign is finished.' });
  });
}

/** A halt that a gateway took just as its vehicle was let go is given again, to whoever holds it now. */
async function passOnCrossed(services: Services, name: string, head: number): Promise<void> {
  const { journal } = services;
  const crossed = await journal.readAt(name, head, ({ members }) =>
    [...members.values()].flatMap(({ state }) => {
      const halts = state.isHeld ? [] : state.open.filter(isHalt);
      return halts.length > 0
        ? { vehicle: state.name, isAbort: halts.some(({ type }) => type === 'abort') }
        : [];
    }),
  );
  for (const { vehicle, isAbort } of crossed) {
    await halt(
      services,
      name,
      { type: isAbort ? 'abort' : 'stop', vehicle, reason: 'It crossed with a handover.' },
      EMERGENCY,
    );
    await journal.write(name, (ledger) => {
      const member = ledger.fleet.members.get(vehicle);
      if (!member || member.state.isHeld) return;
      new CommandDesk(ledger).cancelAll(
        vehicle,
        CONTROL,
        'It was passed on to the campaign that holds the vehicle.',
      );
      passLatch(ledger, member);
    });
  }
}
