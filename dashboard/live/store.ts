import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { AlarmView, EntryView, ShipView } from '#lib/api/room-views';
import type { CampaignView, VehicleView } from '#lib/api/views';
import { useClock } from './clock';
import type { ShownTrails } from './trails';

/** A campaign at one moment. */
export interface Picture {
  campaign: CampaignView;
  vehicles: VehicleView[];
  ships: ShipView[];
  alarms: AlarmView[];
  trails: ShownTrails;
}

interface Live {
  connection: 'connecting' | 'live' | 'lost';
  lostAt: number | undefined;
  live: Picture | undefined;
  /** Shown instead, during a replay. */
  past: (Picture & { seq: number; time: number }) | undefined;
  entries: EntryView[];
  /** Grows whenever the maps may have changed. */
  mapRevision: number;
}

export const useLive = create<Live>(() => ({
  connection: 'connecting',
  lostAt: undefined,
  live: undefined,
  past: undefined,
  entries: [],
  mapRevision: 0,
}));

/** Part of the picture on show, past or present. Only for components under one that has waited for it. */
export function usePicture<T>(select: (picture: Picture) => T): T {
  return useLive(({ past, live }) => select(past ?? live ?? (lastPicture as Picture)));
}

// A component can be asked for its part once more after the campaign has changed, and before it is unmounted.
let lastPicture: Picture | undefined;
useLive.subscribe(({ live }) => (lastPicture = live ?? lastPicture));

/** In the order that gives each its colour. */
export function useVehicleNames(): string[] {
  return usePicture(useShallow(({ vehicles }) => vehicles.map(({ name }) => name)));
}

/** The time of the picture on show. */
export function usePictureTime(): number {
  const now = useClock();
  return useLive(({ past }) => past?.time) ?? now;
}
