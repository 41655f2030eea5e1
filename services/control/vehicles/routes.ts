import { z } from 'zod';
import { fixView, pageOf, vehicleView } from '#lib/api/views';
import { CONTROL_MODES } from '#lib/campaign/vehicle-schema';
import { strictObject } from '#lib/schema/strict-object';
import { name } from '#lib/schema/values';
import { CommandDesk } from '#lib/fleet/command-desk';
import type { Api, Services } from '../http/api.js';
import { inCampaign, pageQuery, toPage } from '../http/paging.js';
import { findMember } from '#lib/fleet/refusals';
import { toVehicleView, toVehicleViews } from './vehicle-view.js';

const params = inCampaign.extend({ vehicle: name });
const tags = ['vehicles'];

export function vehicleRoutes(api: Api, { journal, database }: Services): void {
  api.get(
    '/campaigns/:campaign/vehicles',
    {
      schema: {
        tags,
        summary: 'List vehicles',
        params: inCampaign,
        querystring: pageQuery({}),
        response: { 200: pageOf(vehicleView) },
      },
    },
    async ({ params: { campaign }, query: { cursor = 0, limit } }) => {
      const views = await journal.read(campaign, toVehicleViews);
      return toPage(
        views.slice(cursor),
        limit,
        (view) => views.indexOf(view) + 1,
        (view) => view,
      );
    },
  );

  api.get(
    '/campaigns/:campaign/vehicles/:vehicle',
    { schema: { tags, summary: 'Get a vehicle', params, response: { 200: vehicleView } } },
    ({ params: { campaign, vehicle } }) =>
      journal.read(campaign, (fleet) => toVehicleView(fleet, findMember(fleet, vehicle))),
  );

  api.patch(
    '/campaigns/:campaign/vehicles/:vehicle',
    {
      schema: {
        tags,
        summary: 'Set who steers a vehicle, or release its abort',
        params,
        body: strictObject({
          control: z.enum(CONTROL_MODES).optional(),
          aborted: z.literal(false).optional(),
        }),
        response: { 200: vehicleView },
      },
    },
    ({ params: { campaign, vehicle }, body: { control, aborted }, actor }) =>
      journal.write(campaign, (ledger) => {
        const desk = new CommandDesk(ledger);
        if (aborted === false) desk.release(vehicle, actor);
        if (control) desk.setControl(vehicle, control, actor, 'Set by an operator.');
        return toVehicleView(ledger.fleet, findMember(ledger.fleet, vehicle));
      }),
  );

  api.get(
    '/campaigns/:campaign/vehicles/:vehicle/track',
    {
      schema: {
        tags,
        summary: "List a vehicle's positions by time",
        params,
        querystring: pageQuery({}),
        response: { 200: pageOf(fixView) },
      },
    },
    async ({ params: { campaign, vehicle }, query: { cursor, limit } }) => {
      await journal.read(campaign, (fleet) => void findMember(fleet, vehicle));
      const where = { campaign, vehicle, time: cursor === undefined ? undefined : { gt: new Date(cursor) } };
      const rows = await database.fix.findMany({ where, orderBy: { time: 'asc' }, take: limit + 1 });
      return toPage(
        rows,
        limit,
        ({ time }) => time.getTime(),
        (row) => ({ ...row, time: row.time.toISOString() }),
      );
    },
  );
}
