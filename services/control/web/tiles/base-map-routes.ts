import { type BaseMapView, baseMapView } from '#lib/api/room-views';
import { strictObject } from '#lib/core/schema/strict-object';
import type { Database } from '#services/control/store/database/database';
import { audit } from '../access/audit.js';
import type { Api, Services } from '../http/api.js';

const OFF: BaseMapView = { baseMap: false, seaMarks: false };

/** The public maps that browsers may ask for. The server itself asks for none. */
export async function readBaseMap(database: Database): Promise<BaseMapView> {
  const row = await database.setting.findUnique({ where: { name: 'base-map' } });
  return baseMapView.safeParse(row?.value).data ?? OFF;
}

export function baseMapRoutes(api: Api, { database }: Services): void {
  api.put(
    '/installation/maps',
    {
      config: { role: 'admin' },
      schema: {
        tags: ['set-up'],
        summary:
          "Let browsers draw OpenStreetMap and OpenSeaMap's sea marks, which tells those servers where they look",
        body: strictObject(baseMapView.shape),
        response: { 200: baseMapView },
      },
    },
    async ({ body: value, actor }) => {
      const name = 'base-map';
      await database.setting.upsert({ where: { name }, create: { name, value }, update: { value } });
      const state = (isOn: boolean): string => (isOn ? 'on' : 'off');
      await audit(
        database,
        actor,
        `Turned the base map ${state(value.baseMap)} and sea marks ${state(value.seaMarks)}.`,
      );
      return value;
    },
  );
}
