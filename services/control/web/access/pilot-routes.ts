import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { type VehicleView, vehicleView } from '#lib/api/views';
import { PilotInCharge } from '#lib/fleet/commanding/pilot-in-charge';
import { findMember } from '#lib/fleet/find';
import { InputError } from '#lib/core/input-error';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import type { Api, Services } from '../http/api.js';
import { inCampaign } from '../http/paging.js';
import { toVehicleView } from '#services/control/operations/vehicles/vehicle-view';
import { mayPilot } from './accounts.js';

const PATH = '/campaigns/:campaign/vehicles/:vehicle/pilot';
const params = inCampaign.extend({ vehicle: name });
const schema = { tags: ['vehicles'], params, response: { 200: vehicleView } };

type Caller = Pick<FastifyRequest, 'actor' | 'role'> & { params: z.output<typeof params> };

export function pilotRoutes(api: Api, { journal, database }: Services): void {
  const act = (
    { params: { campaign, vehicle }, actor, role }: Caller,
    action: (charge: PilotInCharge) => void,
  ): Promise<VehicleView> =>
    journal.write(campaign, (ledger) => {
      action(new PilotInCharge(ledger, vehicle, actor, role === 'admin'));
      return toVehicleView(ledger.fleet, findMember(ledger.fleet, vehicle));
    });

  for (const [action, summary] of [
    ['take', 'Take charge of a vehicle with no pilot. An admin can take over any'],
    ['request', 'Ask the pilot to hand over'],
    ['release', 'Leave a vehicle with no pilot'],
  ] as const) {
    api.post(`${PATH}/${action}`, { schema: { ...schema, summary } }, (request) =>
      act(request, (charge) => charge[action]()),
    );
  }

  api.post(
    `${PATH}/decline`,
    { schema: { ...schema, summary: 'Drop a request to take over', body: strictObject({ name: text(64) }) } },
    (request) => act(request, (charge) => charge.decline(request.body.name)),
  );

  api.post(
    `${PATH}/handover`,
    { schema: { ...schema, summary: 'Put another person in charge', body: strictObject({ to: text(64) }) } },
    async (request) => {
      const { to } = request.body;
      if (!(await mayPilot(database, to))) throw new InputError(`to: there is no operator or admin "${to}".`);
      return act(request, (charge) => charge.handOver(to));
    },
  );
}
