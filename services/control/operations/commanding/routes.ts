import { z } from 'zod';
import { type CommandView, commandView, pageOf } from '#lib/api/views';
import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { InputError } from '#lib/core/input-error';
import { name } from '#lib/core/schema/values';
import type { Ledger } from '#lib/fleet/ledger';
import { now } from '#runtime/service/clock';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { findCommand, findMember } from '#lib/fleet/find';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { toCommandView } from './command-view.js';
import { halt } from './halts.js';
import { type Order, orderSchema } from './orders.js';
import { precheck, prepare, requireNoHaltSince } from './precheck.js';
import { wholeViews } from './whole-views.js';

const params = inCampaign.extend({ id: name });
const tags = ['commands'];
/** Twenty times the longest path, and still read in a moment. */
const MAX_ORDER_BYTES = 256 * 1024;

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
      bodyLimit: MAX_ORDER_BYTES,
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
      const asked = now();
      const { command, prechecks } = await prepare(services, campaign, order);
      const view = await journal.write(
        campaign,
        (ledger) => {
          requireNoHaltSince(findMember(ledger.fleet, order.vehicle).state, asked);
          return toCommandView(new CommandDesk(ledger).order(order.vehicle, command, actor, order.expiresIn));
        },
        { prechecks },
      );
      return reply.code(201).send(unlessUnsafe(view));
    },
  );

  api.post(
    '/campaigns/:campaign/commands/:id/approve',
    { schema: { tags, summary: 'Approve a proposal', params, response: { 200: commandView } } },
    async ({ params: { campaign, id }, actor }) => {
      const prechecks = await precheck(services, campaign, (state) => [findCommand(state, id)]);
      const approve = (ledger: Ledger): CommandView =>
        toCommandView(new CommandDesk(ledger).approve(id, actor));
      return unlessUnsafe(await journal.write(campaign, approve, { prechecks }));
    },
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
