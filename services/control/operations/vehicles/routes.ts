import { z } from 'zod';
import { fixView, messageView, pageOf, vehicleView } from '#lib/api/views';
import { CONTROL_MODES } from '#lib/api/vocabulary';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { requirePilot } from '#lib/fleet/commanding/pilot-in-charge';
import { Event } from '#proto/events';
import { newSecret, sha256 } from '#runtime/system/secrets';
import { precheck } from '#services/control/operations/commanding/precheck';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { findMember } from '#lib/fleet/find';
import { toMessageView, toVehicleView, toVehicleViews } from './vehicle-view.js';

const params = inCampaign.extend({ vehicle: name });
const tags = ['vehicles'];

export function vehicleRoutes(api: Api, services: Services): void {
  const { journal, database } = services;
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
    async ({ params: { campaign, vehicle }, body: { control, aborted }, actor }) => {
      // Under auto, a waiting proposal goes out.
      const prechecks = await precheck(services, campaign, (fleet) =>
        findMember(fleet, vehicle).state.open.filter(
          ({ stage }) => control === 'auto' && stage === 'proposed',
        ),
      );
      return journal.write(
        campaign,
        (ledger) => {
          requirePilot(findMember(ledger.fleet, vehicle).state, actor);
          const desk = new CommandDesk(ledger);
          if (aborted === false) desk.release(vehicle, actor);
          if (control) desk.setControl(vehicle, control, actor, 'Set by an operator.');
          return toVehicleView(ledger.fleet, findMember(ledger.fleet, vehicle));
        },
        { prechecks },
      );
    },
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
      await journal.read(campaign, (fleet) => fleet.record.states.has(vehicle) || findMember(fleet, vehicle));
      const where = { campaign, vehicle, time: cursor === undefined ? undefined : { gt: new Date(cursor) } };
      const rows = await database.fix.findMany({ where, orderBy: { time: 'asc' }, take: limit + 1 });
      return toPage(
        rows,
        limit,
        ({ time }) => time.getTime(),
        (row) => ({ ...row, time: row.time.toISOString(), stamp: row.stamp ?? undefined }),
      );
    },
  );

  api.get(
    '/campaigns/:campaign/vehicles/:vehicle/messages',
    {
      schema: {
        tags,
        summary: 'List satellite messages and bytes that could not be decoded',
        params,
        querystring: pageQuery({}),
        response: { 200: pageOf(messageView) },
      },
    },
    async ({ params: { campaign, vehicle }, query: { cursor = 0, limit } }) => {
      await journal.read(campaign, (fleet) => fleet.record.states.has(vehicle) || findMember(fleet, vehicle));
      const where = {
        campaign,
        kind: 'message',
        id: { startsWith: `link/${vehicle}/` },
        seq: { gt: cursor },
      };
      const rows = await database.journalEntry.findMany({ where, orderBy: { seq: 'asc' }, take: limit + 1 });
      const page = toPage(
        rows,
        limit,
        ({ seq }) => seq,
        (row) => Event.decode(row.event),
      );
      const items = page.items.flatMap((event) =>
        event.vehicle === vehicle && event.body?.$case === 'message'
          ? [toMessageView(event.body.message, event.time)]
          : [],
      );
      return { ...page, items };
    },
  );

  const setToken = (campaign: string, vehicle: string, actor: string, hash: string): Promise<void> =>
    journal.write(campaign, (ledger) =>
      ledger.record(findMember(ledger.fleet, vehicle).vehicle.name, actor, {
        $case: 'token',
        token: { sha256: hash },
      }),
    );

  api.post(
    '/campaigns/:campaign/vehicles/:vehicle/token',
    {
      config: { role: 'admin' },
      schema: {
        tags,
        summary: 'Make the token that a platform or an agent reports with. It replaces the last',
        params,
        response: { 201: z.object({ token: z.string() }) },
      },
    },
    async ({ params: { campaign, vehicle }, actor }, reply) => {
      const token = newSecret();
      await setToken(campaign, vehicle, actor, sha256(token));
      return reply.code(201).send({ token });
    },
  );

  api.delete(
    '/campaigns/:campaign/vehicles/:vehicle/token',
    { config: { role: 'admin' }, schema: { tags, summary: "Revoke a vehicle's token", params } },
    async ({ params: { campaign, vehicle }, actor }, reply) => {
      await setToken(campaign, vehicle, actor, '');
      return reply.code(204).send();
    },
  );
}
