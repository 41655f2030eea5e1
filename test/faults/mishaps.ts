import { checkDepartures, VehicleHeld } from '#lib/fleet/commanding/check-departures';
import { at } from '#test/campaigns';

/** Seconds by which the first AUV's clock is out, by seed: right, in another zone, days behind, and minutes ahead. */
export function clockError(seed) {
  return [0, 3 * 3600, 0, -2 * 86_400, 0, 0, 200][seed % 7];
}

/** What sensors and people get wrong. It notes what it has done, for the test to look for. */
export class Mishaps {
  falseFixes = 0;
  /** The ids of the wild readings. */
  wild = new Set();
  /** Each rename that would have been let through while its vehicle was running a plan of the shore's. */
  lostHolds = [];

  constructor(weather) {
    this.weather = weather;
  }

  /** Whatever the link, now and then a fix comes after a false one, and a reading with a wild twin. */
  spoil({ reporter, state }) {
    const { weather } = this;
    const { fix, reading } = reporter;
    reporter.fix = (place, heldAt) => {
      if (state.fix && weather.chance(0.01)) {
        const far = at(...[0, 1].map(() => (weather.chance(0.5) ? 1 : -1) * (1e5 + 1e6 * weather.uniform())));
        fix({ ...place, ...(weather.chance(0.5) ? { lat: 0, lon: 0 } : far) }, heldAt);
        this.falseFixes++;
      }
      fix(place, heldAt);
    };
    reporter.reading = (item) => {
      reading(item);
      if (!weather.chance(0.005)) return;
      const [id, value] = [`wild/${this.wild.size}`, [-9999, 65_535, 1e6][this.wild.size % 3]];
      this.wild.add(id);
      reading({
        ...item,
        id,
        values: Object.fromEntries(Object.keys(item.values).map((name) => [name, value])),
      });
    };
  }

  /** Asks whether a vehicle could be renamed, and holds the answer against what it is really doing. */
  tryRename(shore, sea, name) {
    shore.operate((_, fleet) => {
      const vehicles = fleet.campaign.vehicles.map((each) =>
        each.name === name ? { ...each, name: 'new' } : each,
      );
      try {
        checkDepartures(fleet, { vehicles });
      } catch (error) {
        if (error instanceof VehicleHeld) return;
        throw error;
      }
      const { state } = fleet.members.get(name);
      const plan = sea.auvs.find((auv) => auv.name === name)?.running();
      const command = state.command(plan);
      // The journal may not have heard of the sending yet, and a released abort gives a vehicle up on purpose.
      const isHeld = command && ['sent', 'acknowledged', 'executing'].includes(command.stage);
      const isGivenUp = state.commands.some(({ type, seq }) => type === 'abort' && seq > command?.seq);
      if (state.aborted || (isHeld && !isGivenUp))
        this.lostHolds.push({ name, plan, time: this.weather.now });
    });
  }
}
