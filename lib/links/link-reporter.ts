import { FLAG } from '#lib/data/quality/usable-values';
import type { Timekeeper } from '#lib/fleet/clock/timekeeper';
import type { EventBody } from '#lib/fleet/events';
import type { FixJudge } from '#lib/fleet/positions/fix-judge';
import type { Reporter } from '#lib/fleet/reporter';
import type { Fix, Observation } from '#proto/events';
import type { ReportBatch } from './report-batch.js';

export interface Reporting {
  batch: ReportBatch;
  keeper: () => Timekeeper;
  judge: FixJudge;
  now: () => number;
  evidence: Reporter['evidence'];
}

/** Dates what one link reports, and adds it to the batch. A rehearsal's clock is the campaign's, so it `isTrusted`. */
export function linkReporter(
  link: string,
  isTrusted: boolean,
  { batch, keeper, judge, now, evidence }: Reporting,
): Reporter {
  const correct = <Item extends Fix | Observation>(item: Item): Item =>
    isTrusted ? item : keeper().correct(item);
  const asLate = (fix: Fix): Fix => {
    const late = { ...correct(fix), heldAt: 0 };
    return judge.wasFalse(late, keeper().newest) ? { ...late, isFalse: true } : late;
  };
  const reading = (observation: Observation): void => {
    const item = correct(observation);
    batch.addReading(judge.misplaces(item, keeper().newest) ? withoutFix(item) : item);
  };
  const tellOfClock = (): void => {
    const clock = keeper().takeChange();
    if (clock) batch.add({ $case: 'clock', clock }, keeper().present());
  };
  const heldAtAmong = (stamps: readonly number[], sentAt: number): ((stamp: number) => number) => {
    if (isTrusted) return () => sentAt;
    tellOfClock();
    return keeper().heldAtAmong(stamps, sentAt);
  };
  /** An event of data is dated by its first item. */
  const dated = (body: EventBody, time: number): [EventBody, number] => {
    if (body.$case === 'track') {
      const fixes = body.track.fixes.map(asLate);
      return [{ ...body, track: { fixes } }, fixes.at(0)?.time ?? time];
    }
    if (body.$case !== 'readings') return [body, time];
    const items = body.readings.items.map(correct);
    return [{ ...body, readings: { ...body.readings, items } }, items.at(0)?.time ?? time];
  };
  return {
    fix(fix, heldAt) {
      if (heldAt === undefined && !isTrusted) keeper().hear(fix.stamp ?? fix.time);
      tellOfClock();
      batch.addFix(keeper().rank(correct(fix), heldAt ?? keeper().present(), judge));
    },
    reading,
    status: (status, heldAt) => batch.addStatus(heldAt ?? keeper().present(), status),
    late: { fix: (fix) => batch.addFix(asLate(fix)), reading },
    delayed(stamps, claimedAt, longestWait) {
      const sentAt = Math.min(claimedAt, now());
      if (!isTrusted) keeper().hearDelayed(stamps, sentAt, longestWait);
      return heldAtAmong(stamps, sentAt);
    },
    clockReads(stamp) {
      if (!isTrusted) keeper().hear(stamp);
      return heldAtAmong([stamp], now());
    },
    evidence,
    link: (up, reason, excuse) => batch.addLink({ link, up, reason, excuse }, now()),
    undecoded: (bytes, reason) => batch.addUndecoded(link, bytes, reason, now()),
    event: (id, time, body, actor) => batch.add(...dated(body, time), id, actor),
  };
}

function withoutFix(reading: Observation): Observation {
  const others = reading.quality?.findings.filter(({ test }) => test !== 'fix') ?? [];
  const failed = Object.keys(reading.values).map((quantity) => ({ quantity, test: 'fix', flag: FLAG.fail }));
  return { ...reading, quality: { findings: [...others, ...failed] } };
}
