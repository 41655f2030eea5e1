import { verdictView } from '#lib/api/room-views';
import { commandView, pageOf } from '#lib/api/views';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { findCommand, findMember } from '#lib/fleet/find';
import { Conflict } from '#lib/core/refusals';
import { InputError } from '#lib/core/input-error';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import type { Fleet } from '#lib/fleet/fleet';
import { whenClosed } from '#services/control/archive/exports/send-file';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { toCommandView } from './command-view.js';
import { halt } from './halts.js';
import { orderSchema, waypointList } from './orders.js';
import { prepare, spell } from './precheck.js';

const tags = ['commands'];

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
    async ({ params, body: order }, reply) => {
      const trial = whenClosed(reply);
      const { campaign, standing, command, isAborted } = await spell(services, params.campaign, order, trial);
      const verdict = await services.chartroom.work(campaign, 'verdictOn', [standing, command], trial);
      if (!isAborted || isHalt(command)) return verdict;
      return {
        ...verdict,
        safe: false,
        reason: `${order.vehicle} is aborted. Release the abort first.`,
        detour: null,
      };
    },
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
      const proposal = (fleet: Fleet): CommandRecord => {
        const found = findCommand(fleet, id);
        if (found.stage === 'proposed') return found;
        throw new Conflict(`Command ${id} is already ${found.stage}, so it cannot be edited.`);
      };
      const { vehicle } = await journal.read(campaign, proposal);
      const order = { type: 'path' as const, vehicle, waypoints, reason: `An edit of proposal ${id}.` };
      const { command, fault, prechecks } = await prepare(services, campaign, order);
      if (fault) throw new InputError(`The safety check refused the edit. ${fault}`);
      const view = await journal.write(
        campaign,
        (ledger) => {
          const { control } = findMember(ledger.fleet, proposal(ledger.fleet).vehicle).state;
          const desk = new CommandDesk(ledger);
          const record = desk.order(vehicle, command, actor);
          desk.setControl(vehicle, control, actor, 'Only one proposal was edited.');
          return toCommandView(record);
        },
        { prechecks },
      );
      return reply.code(201).send(view);
    },
  );

  api.post(
    '/campaigns/:campaign/abort',
    {
      bodyLimit: 1024,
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
