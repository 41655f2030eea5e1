import { randomBytes } from 'node:crypto';
import { verdictView } from '#lib/api/room-views';
import { commandView, pageOf } from '#lib/api/views';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { findCommand, findMember } from '#lib/fleet/find';
import { Conflict } from '#lib/core/refusals';
import { InputError } from '#lib/core/input-error';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import { now } from '#runtime/service/clock';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { toCommandView } from './command-view.js';
import { halt } from './halts.js';
import { commandFor, orderSchema, waypointList } from './orders.js';
import { verdictOn } from './verdict.js';

const tags = ['commands'];
const newId = (): string => randomBytes(4).toString('hex');

/** What an operator needs beyond single commands: a dry run, an edited proposal, and an abort of every vehicle. */
export function deskRoutes(api: Api, services: Services): void {
  const { journal } = services;
  api.post(
    '/campaigns/:campaign/commands/check',
    {
      schema: {
        tags,
        summary: 'Run the safety check on a command without sending it',
        params: inCampaign,
        body: orderSchema,
        response: { 200: verdictView },
      },
    },
    ({ params: { campaign }, body: order }) =>
      journal.read(campaign, (fleet) => {
        const member = findMember(fleet, order.vehicle);
        return verdictOn(fleet, member, commandFor('', order, fleet.campaign, member), now());
      }),
  );

  api.post(
    '/campaigns/:campaign/commands/:id/edit',
    {
      schema: {
        tags,
        summary: 'Send other waypoints in place of a proposal. The planner goes on proposing afterwards',
        params: inCampaign.extend({ id: name }),
        body: strictObject({ waypoints: waypointList }),
        response: { 201: commandView },
      },
    },
    async ({ params: { campaign, id }, body: { waypoints }, actor }, reply) => {
      const view = await journal.write(campaign, (ledger) => {
        const { fleet } = ledger;
        const { vehicle, stage } = findCommand(fleet, id);
        if (stage !== 'proposed')
          throw new Conflict(`Command ${id} is already ${stage}, so it cannot be edited.`);
        const member = findMember(fleet, vehicle);
        const order = { type: 'path' as const, vehicle, waypoints, reason: `An edit of proposal ${id}.` };
        const command = commandFor(newId(), order, fleet.campaign, member);
        const { reason } = verdictOn(fleet, member, command, ledger.now);
        if (reason) throw new InputError(`The safety check refused the edit. ${reason}`);
        const { control } = member.state;
        const desk = new CommandDesk(ledger);
        const record = desk.order(vehicle, command, actor);
        desk.setControl(vehicle, control, actor, 'Only one proposal was edited.');
        return toCommandView(record);
      });
      return reply.code(201).send(view);
    },
  );

  api.post(
    '/campaigns/:campaign/abort',
    {
      config: { isHalt: () => true },
      schema: {
        tags,
        summary: 'Abort every vehicle',
        params: inCampaign,
        response: { 201: pageOf(commandView) },
      },
    },
    async ({ params: { campaign }, actor }, reply) => {
      const items = await halt(
        services,
        campaign,
        { type: 'abort', reason: 'The whole fleet was aborted.' },
        actor,
      );
      return reply.code(201).send({ items, next: null });
    },
  );
}
