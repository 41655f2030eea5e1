import type { SortieView } from '#lib/api/life-views';
import { isoTime } from '#lib/api/views';
import type { FleetRecord } from '../fleet-record.js';
import type { Passage } from './sorties.js';

export function toPassageView({ time, actor, inferred, reason }: Passage): SortieView['launch'] {
  return { time: isoTime(time), actor, inferred, reason };
}

/** A campaign's sorties, numbered from 1 in the order of their launches. */
export function sortiesOf({ states }: FleetRecord): SortieView[] {
  return [...states.values()]
    .flatMap((state) => state.sorties.all.map((sortie) => ({ ...sortie, state })))
    .sort((a, b) => a.seq - b.seq)
    .map(({ state, launch, recovery }, k) => {
      const { metres, seconds } = recovery ?? state.odometer;
      return {
        number: k + 1,
        vehicle: state.name,
        launch: toPassageView(launch),
        recovery: recovery ? toPassageView(recovery) : null,
        distance: metres,
        seconds,
      };
    });
}
