import { z } from 'zod';
import { checkView, sortieView } from '#lib/api/life-views';
import { pageOf, type VehicleView, vehicleView } from '#lib/api/views';
import { strictObject } from '#lib/core/schema/strict-object';
import { instant, name, text } from '#lib/core/schema/values';
import { standingOf } from '#lib/fleet/commanding/check-command';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { requireUnfinished } from '#lib/fleet/commanding/under-way';
import { findMember } from '#lib/fleet/find';
import type { Ledger } from '#lib/fleet/ledger';
import { checkForLaunch } from '#lib/fleet/sorties/launch-check';
import { sortiesOf } from '#lib/fleet/sorties/sortie-list';
import { now } from '#runtime/service/clock';
import { asFault } from '#runtime/work/chartroom';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { toCheckView, toVehicleView } from '../vehicles/vehicle-view.js';

const PATH = '/campaigns/:campaign/vehicles/:vehicle';
const tags = ['sorties'];
const params = inCampaign.extend({ vehicle: name });
const body = strictObject({
  time: instant.optional().describe("When it was, for the sortie's bounds in queries. Default: now"),
  reason: text(500).optional(),
}).nullish();
/** More than any sensor's share of a vehicle's latest readings that is judged. */
const READINGS = 80;

export function sortieRoutes(api: Api, { journal, chartroom }: Services): void {
  /** Works out the way home off this thread, and gives what then journals the check. */
  async function prepareCheck(
    { campaign, vehicle }: z.output<typeof params>,
    actor: string,
  ): Promise<(ledger: Ledger<CampaignState>) => void> {
    const [settings, standing] = await journal.read(
      campaign,
      (state) => [state.campaign, standingOf(state, findMember(state, vehicle), now())] as const,
    );
    const wayHome = await chartroom.work(settings, 'wayHome', [standing]).catch(asFault);
    return (ledger) => {
      const { fleet } = ledger;
      requireUnfinished(fleet);
      const evidence = { now: ledger.now, readings: fleet.latest.of(vehicle, READINGS), wayHome };
      const items = checkForLaunch(fleet, findMember(fleet, vehicle), evidence);
      ledger.record(vehicle, actor, { $case: 'check', check: { items } });
    };
  }
  const viewOf = ({ fleet }: Ledger, vehicle: string): VehicleView =>
    toVehicleView(fleet, findMember(fleet, vehicle));

  api.get(
    '/campaigns/:campaign/sorties',
    {
      schema: {
        tags,
        summary: 'List sorties, oldest first',
        params: inCampaign,
        querystring: pageQuery({ vehicle: name.optional() }),
        response: { 200: pageOf(sortieView) },
      },
    },
    async ({ params: { campaign }, query: { vehicle, cursor = 0, limit } }) => {
      const sorties = await journal.read(campaign, ({ record }) => sortiesOf(record));
      const wanted = sorties.slice(cursor).filter((sortie) => sortie.vehicle === (vehicle ?? sortie.vehicle));
      return toPage(
        wanted,
        limit,
        ({ number }) => number,
        (sortie) => sortie,
      );
    },
  );

  api.post(
    `${PATH}/check`,
    {
      schema: {
        tags,
        summary: 'Check a vehicle before its launch. It advises, and is journalled',
        params,
        response: { 200: checkView },
      },
    },
    async ({ params: where, actor }) => {
      const check = await prepareCheck(where, actor);
      return journal.write(where.campaign, (ledger) => {
        check(ledger);
        const { check: found } = findMember(ledger.fleet, where.vehicle).state;
        return toCheckView(found ?? { items: [], time: ledger.now, actor });
      });
    },
  );

  api.post(
    `${PATH}/launch`,
    {
      schema: {
        tags,
        summary: 'Say that a vehicle is in the water. It is checked, and its budget starts',
        params,
        body,
        response: { 200: vehicleView },
      },
    },
    async ({ params: where, body: given, actor, role }) => {
      const check = await prepareCheck(where, actor);
      return journal.write(where.campaign, (ledger) => {
        new CommandDesk(ledger).launch(where.vehicle, { actor, reason: '', ...given }, role === 'admin');
        check(ledger);
        return viewOf(ledger, where.vehicle);
      });
    },
  );

  api.post(
    `${PATH}/recover`,
    {
      schema: {
        tags,
        summary: 'Say that a vehicle is out of the water. Its commands end, and control is manual',
        params,
        body,
        response: { 200: vehicleView },
      },
    },
    ({ params: { campaign, vehicle }, body: given, actor, role }) =>
      journal.write(campaign, (ledger) => {
        new CommandDesk(ledger).recover(vehicle, { actor, reason: '', ...given }, role === 'admin');
        return viewOf(ledger, vehicle);
      }),
  );
}
