import { vehicleView } from '#lib/api/views';
import { name } from '#lib/core/schema/values';
import { findMember } from '#lib/fleet/find';
import type { Api, Services } from '#services/control/web/http/api';
import { forceSchema, isForced } from '#services/control/web/http/force';
import { inCampaign } from '#services/control/web/http/paging';
import { toVehicleView } from '../vehicles/vehicle-view.js';
import { takeOver } from './holding.js';

export function holdingRoutes(api: Api, { journal }: Services): void {
  api.post(
    '/campaigns/:campaign/vehicles/:vehicle/take',
    {
      schema: {
        tags: ['vehicles'],
        summary: "Take a vehicle over from the campaign that holds it. An abort's latch comes with it",
        params: inCampaign.extend({ vehicle: name }),
        ...forceSchema('Even if it is under way there'),
        response: { 200: vehicleView },
      },
    },
    async (request) => {
      const { params, actor, role } = request;
      await takeOver(journal, params, { actor, role, force: isForced(request) });
      return journal.read(params.campaign, (fleet) =>
        toVehicleView(fleet, findMember(fleet, params.vehicle)),
      );
    },
  );
}
