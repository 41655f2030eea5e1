import { useEffect, useState } from 'react';
import { io, type Socket } from 'socket.io-client';
import type { FeedEvents, FeedRequests } from '#lib/api/feed';
import type { CampaignView, FixView, VehicleView } from '#lib/api/views';
import { type Api, campaignPath } from './api';

export interface LiveCampaign {
  connection: 'connecting' | 'live' | 'lost';
  campaign: CampaignView | undefined;
  vehicles: VehicleView[];
  tracks: ReadonlyMap<string, FixView[]>;
  /** Changes whenever the maps may have. */
  revision: number;
}

const START: LiveCampaign = {
  connection: 'connecting',
  campaign: undefined,
  vehicles: [],
  tracks: new Map(),
  revision: 0,
};
const RETRY = 2000;

/** A campaign as it stands now. Each connection subscribes first and loads afterwards, so nothing falls between. */
export function useLiveCampaign(api: Api, name: string): LiveCampaign {
  const [live, setLive] = useState(START);

  useEffect(() => {
    const socket: Socket<FeedEvents, FeedRequests> = io({
      auth: { token: api.token },
      reconnectionDelayMax: RETRY,
    });
    let retry: ReturnType<typeof setTimeout> | undefined;
    const update = (change: (state: LiveCampaign) => Partial<LiveCampaign>): void =>
      setLive((state) => ({ ...state, ...change(state) }));
    const extend = (vehicle: string, fixes: FixView[]): void =>
      update(({ tracks }) => ({
        tracks: new Map(tracks).set(vehicle, merge(tracks.get(vehicle) ?? [], fixes)),
      }));
    const startOver = (): void => {
      update(() => ({ connection: 'lost' }));
      clearTimeout(retry);
      retry = setTimeout(() => socket.disconnect().connect(), RETRY);
    };
    const load = async (): Promise<void> => {
      const answer = await socket.emitWithAck('subscribe', { campaign: name });
      if ('error' in answer) throw new Error(answer.error);
      update(() => ({ vehicles: answer.vehicles }));
      const campaign = await api.request<CampaignView>(campaignPath(name));
      update(({ revision }) => ({ campaign, connection: 'live', revision: revision + 1 }));
      for (const vehicle of answer.vehicles)
        extend(vehicle.name, await api.list(campaignPath(name, 'vehicles', vehicle.name, 'track')));
    };

    socket.on('connect', () => void load().catch(startOver));
    socket.on('campaign', () => void load().catch(startOver));
    socket.on('disconnect', () => update(() => ({ connection: 'lost' })));
    socket.on('connect_error', startOver);
    socket.on('track', ({ vehicle, items }) => extend(vehicle, items));
    socket.on('observations', () => update(({ revision }) => ({ revision: revision + 1 })));
    socket.on('vehicle', ({ vehicle }) =>
      update(({ vehicles }) => ({
        vehicles: vehicles.map((known) => (known.name === vehicle.name ? vehicle : known)),
      })),
    );
    return () => {
      clearTimeout(retry);
      socket.off().disconnect();
    };
  }, [api, name]);

  return live;
}

function merge(track: FixView[], fixes: FixView[]): FixView[] {
  const joined = track.concat(fixes);
  if (joined.every((fix, k) => k === 0 || k < track.length || joined[k - 1].time < fix.time)) return joined;
  return [...new Map(joined.map((fix) => [fix.time, fix])).values()].sort((a, b) =>
    a.time < b.time ? -1 : 1,
  );
}
