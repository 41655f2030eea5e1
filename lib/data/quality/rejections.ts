import type { Event, Observation, Rejection } from '#proto/events';
import { FLAG } from './usable-values.js';

/** The test that an operator's rejection fails. It is never journalled with a reading, since it can be lifted. */
export const OPERATOR = 'operator';

/** The stretches of readings that operators have flagged as bad, and not since cleared. */
export class Rejections {
  standing: Rejection[] = [];

  apply({ body, vehicle }: Event): void {
    if (body?.$case !== 'rejection' || vehicle) return;
    const { rejection } = body;
    this.standing = [
      ...this.standing.filter(({ id }) => id !== rejection.id),
      ...(rejection.lifted ? [] : [rejection]),
    ];
  }

  covers(platform: string, time: number, quantity: string): boolean {
    return this.standing.some(
      (each) =>
        each.platform === platform &&
        time >= each.from &&
        time <= each.to &&
        (each.field ?? quantity) === quantity,
    );
  }

  marked(reading: Observation): Observation {
    if (this.standing.length === 0) return reading;
    const failed = Object.keys(reading.values)
      .filter((quantity) => this.covers(reading.platform, reading.time, quantity))
      .map((quantity) => ({ quantity, test: OPERATOR, flag: FLAG.fail }));
    return { ...reading, quality: { findings: [...(reading.quality?.findings ?? []), ...failed] } };
  }
}
