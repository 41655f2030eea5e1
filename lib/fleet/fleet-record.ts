import type { ControlMode } from '#lib/api/vocabulary';
import type { Point } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';
import type { Definition, Event, Progress, Ship } from '#proto/events';
import { VehicleState } from './vehicle-state.js';

const MAX_SHIPS = 2000;

/** The little of a campaign file that the fold reads, so that it need not open every earlier one. */
interface Roster {
  vehicles?: { name: string; speed: number; control?: ControlMode }[];
  fleet?: { current?: Point };
}

/** What a journal says of its vehicles. It depends on nothing but the events, and holds only data, so it can be saved. */
export class FleetRecord {
  seq = 0;
  /** Who finished the campaign, unless it has been reopened. */
  finished: { time: number; actor: string } | undefined;
  /** The position of the latest definition, and its vehicles. */
  definitionSeq = 0;
  roster: string[] = [];
  /** Those that have left the campaign too. */
  readonly states = new Map<string, VehicleState>();
  /** By MMSI, the least recently heard first. */
  readonly ships = new Map<number, Ship>();
  /** The latest, by field. */
  readonly progress = new Map<string, Progress>();

  stateOf(vehicle: string): VehicleState {
    return entryOf(this.states, vehicle, () => new VehicleState(vehicle, 'manual'));
  }

  apply(event: Event): void {
    const { seq, vehicle, body, time, actor } = event;
    this.seq = seq;
    if (vehicle) this.stateOf(vehicle).apply(event);
    else if (body?.$case === 'progress') this.progress.set(body.progress.field, body.progress);
    else if (body?.$case === 'definition') this.define(body.definition, seq);
    else if (body?.$case === 'ending') this.finished = body.ending.finished ? { time, actor } : undefined;
    if (body?.$case === 'traffic') this.sight(body.traffic.ships);
  }

  sight(ships: readonly Ship[]): void {
    for (const ship of ships) {
      if (ship.time < (this.ships.get(ship.mmsi)?.time ?? 0)) continue;
      this.ships.delete(ship.mmsi);
      this.ships.set(ship.mmsi, ship);
    }
    for (const mmsi of this.ships.keys()) if (this.ships.size > MAX_SHIPS) this.ships.delete(mmsi);
  }

  private define({ document, simulated }: Definition, seq: number): void {
    const { vehicles = [], fleet } = JSON.parse(document) as Roster;
    const current = fleet?.current ?? { east: 0, north: 0 };
    [this.definitionSeq, this.roster] = [seq, vehicles.map(({ name }) => name)];
    for (const { name, speed, control = 'approve' } of vehicles)
      this.stateOf(name).configure({ control, speed, current, isRehearsed: simulated });
  }
}
