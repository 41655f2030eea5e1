import { FLAG } from '#lib/data/quality/usable-values';
import type { Finding } from '#proto/events';
import type { Condition } from './alarm.js';
import type { Watch } from './fleet-conditions.js';

/** How many of a platform's latest readings are judged. */
export const SENSOR_WINDOW = 60;
const FEWEST = 10;

const TESTS: Record<string, string | undefined> = {
  grossRange: 'are out of range',
  location: 'have an impossible position',
  time: 'are dated in the future',
  spike: 'are spikes',
  flatLine: 'are stuck at one value',
  wild: 'are wild',
  fix: 'were taken with no good fix',
  sensor: 'are beyond the range of the sensor',
};

/** A sensor is failing once half of its latest readings fail quality control, and until a quarter do. One on deck is not. */
export function sensorConditions(
  subject: string,
  latest: readonly { quantities: string[]; findings: Finding[] }[],
  isActive: Watch['isActive'],
): Condition[] {
  return [...new Set(latest.flatMap(({ quantities }) => quantities))].flatMap((detail) => {
    const readings = latest.filter(({ quantities }) => quantities.includes(detail));
    const failures = readings.flatMap(
      ({ findings }) =>
        findings.find(
          ({ quantity, flag, test }) => quantity === detail && flag === FLAG.fail && test !== 'air',
        ) ?? [],
    );
    const condition = { kind: 'sensor' as const, subject, detail };
    const share = isActive(condition) ? 0.25 : 0.5;
    if (readings.length < FEWEST || failures.length < share * readings.length) return [];
    const fault = TESTS[failures[0].test] ?? 'fail quality control';
    const message = `${failures.length} of ${subject}'s last ${readings.length} ${detail} readings ${fault}.`;
    return [{ ...condition, message }];
  });
}
