import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { type CommandView, commandView, pageOf } from '#lib/api/views';
import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { InputError } from '#lib/core/input-error';
import { name } from '#lib/core/schema/values';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { findCommand, findMember } from '#lib/fleet/find';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { toCommandView } from './command-view.js';
import { halt } from './halts.js';
import { commandFor, type Order, orderSchema } from './orders.js';
import { wholeViews } from './whole-views.js';

const params = inCampaign.extend({ id: name });
const tags = ['commands'];

export function commandRoutes(api: Api, services: Services): void {
  const { journal, database } = services;
  api.get(
    '/campaigns/:campaign/commands',
    {
      schema: {
        tags,
        summary: 'List commands, oldest first',
        params: inCampaign,
        querystring: pageQuery({
          vehicle: name.optional(),
          latest: z.coerce.number().int().min(1).optional().describe('Only this many of the newest'),
        }),
        response: { 200: pageOf(commandView) },
      },
    },
    async ({ params: { campaign }, query: { vehicle, latest = Infinity, cursor = 0, limit } }) => {
      const { items, next } = await journal.read(campaign, ({ histories }) => {
        const commands = histories
          .flatMap((state) => (vehicle === undefined || vehicle === state.name ? state.commands : []))
          .sort((a, b) => a.seq - b.seq)
          .slice(-latest)
          .filter(({ seq }) => seq > cursor);
        return toPage(commands, limit, ({ seq }) => seq, copyOf);
      });
      return { items: await wholeViews(database, campaign, items), next };
    },
  );

  api.get(
    '/campaigns/:campaign/commands/:id',
    { schema: { tags, summary: 'Get a command with its stages', params, response: { 200: commandView } } },
    async ({ params: { campaign, id } }) => {
      const command = await journal.read(campaign, (state) =>
        copyOf(state.histories.map((each) => each.command(id)).find(Boolean) ?? findCommand(state, id)),
      );
      return (await wholeViews(database, campaign, [command]))[0];
    },
  );

  api.post(
    '/campaigns/:campaign/commands',
    {
      config: { isHalt: (body) => isHalt(body as Order) },
      schema: {
        tags,
        summary: 'Command a vehicle, and set its control to manual',
        params: inCampaign,
        body: orderSchema,
        response: { 201: commandView },
      },
    },
    async ({ params: { campaign }, body: order, actor }, reply) => {
      const { type } = order;
      if (type === 'stop' || type === 'abort')
        return reply.code(201).send((await halt(services, campaign, { ...order, type }, actor))[0]);
      const view = await journal.write(campaign, (ledger) => {
        const member = findMember(ledger.fleet, order.vehicle);
        const command = commandFor(randomBytes(4).toString('hex'), order, ledger.fleet.campaign, member);
        return toCommandView(new CommandDesk(ledger).order(order.vehicle, command, actor, order.expiresIn));
      });
      return reply.code(201).send(unlessUnsafe(view));
    },
  );

  api.post(
    '/campaigns/:campaign/commands/:id/approve',
    { schema: { tags, summary: 'Approve a proposal', params, response: { 200: commandView } } },
    async ({ params: { campaign, id }, actor }) =>
      unlessUnsafe(
        await journal.write(campaign, (ledger) => toCommandView(new CommandDesk(ledger).approve(id, actor))),
      ),
  );

  for (const [action, stage, summary] of [
    ['reject', 'rejected', 'Reject a proposal'],
    ['cancel', 'cancelled', 'Cancel a command that has not been sent'],
  ] as const) {
    api.post(
      `/campaigns/:campaign/commands/:id/${action}`,
      { schema: { tags, summary, params, response: { 200: commandView } } },
      ({ params: { campaign, id }, actor }) =>
        journal.write(campaign, (ledger) =>
          toCommandView(new CommandDesk(ledger).withdraw(id, stage, actor)),
        ),
    );
  }
}

/** Raised after the write, so that the refusal stays in the journal. */
function unlessUnsafe(command: CommandView): CommandView {
  if (command.stage !== 'rejected') return command;
  throw new InputError(
    `The safety check refused command ${command.id}. ${command.history.at(-1)?.reason ?? ''}`,
  );
}

function copyOf(command: CommandRecord): CommandRecord {
  return { ...command, history: [...command.history] };
}
