import { Flame, type LucideIcon, Mountain, Waves } from 'lucide-react';
import type { CampaignFile } from './campaign-file';

type Vehicle = NonNullable<CampaignFile['vehicles']>[number];

/** Each comes home when its budget runs out, and asks before every plan. */
export const VEHICLES = {
  auv: { name: 'auv', speed: 1.5, budget: { distance: 10_000 }, end: 'start' },
  boat: { name: 'boat', kind: 'asv', speed: 2, budget: { distance: 10_000 }, end: 'start' },
} satisfies Record<string, Vehicle>;

/** In a first rehearsal, a vehicle must not drift off while its proposal is being read. */
export const STILL_WATER = { current: { east: 0, north: 0 } };

interface Goal {
  title: string;
  summary: string;
  Icon: LucideIcon;
  /** All that a campaign needs, but for its water. */
  file: CampaignFile;
}

const DIVING = {
  area: { boundary: [], depths: [0.5, 2, 4] },
  vehicles: [{ ...VEHICLES.auv, name: 'auv-1' }],
};

export const GOALS: Goal[] = [
  {
    title: 'Find a front',
    summary:
      'Where does the river plume end, or one water mass meet another? An AUV dives along the boundary.',
    Icon: Waves,
    file: { name: 'front', ...DIVING, fields: { salinity: { threshold: { quantile: 0.5 } } } },
  },
  {
    title: 'Find hotspots',
    summary: 'Where is the bloom, or the sediment? An AUV outlines the tenth of the water that has the most.',
    Icon: Flame,
    file: { name: 'hotspots', ...DIVING, fields: { chlorophyll: { threshold: { quantile: 0.9 } } } },
  },
  {
    title: 'Map the bed',
    summary: 'How deep is it everywhere? A boat with an echo sounder goes where the chart is least sure.',
    Icon: Mountain,
    file: {
      name: 'bed',
      area: { boundary: [] },
      fields: { bathymetry: { unit: 'm' } },
      vehicles: [{ ...VEHICLES.boat, name: 'boat-1' }],
    },
  },
];
