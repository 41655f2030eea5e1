import { messageOf } from '#lib/core/input-error';
import { isBefore, isOpen } from '#lib/fleet/commanding/commands';
import type { Reporter } from '#lib/fleet/reporter';
import { AWASH } from '#lib/planning/vehicle';
import { type Fix, LogFetch } from '#proto/events';
import type { LinkContext } from '../link.js';
import type { FileServer } from '../network.js';
import { dateOf, LogHarvest } from './log-harvest.js';

export interface LogSource {
  connect: () => FileServer;
  /** Seconds that the planner waits for a dive's readings. */
  wait: number;
  digestOf: string | undefined;
  ctdLabel: string | undefined;
}

/** Seconds between positions, by the vehicle's clock, beyond which some have been missed. */
const GAP = 3;
/** Seconds of positions from below DEEP. No stream that was merely held up has as many. */
const HEARD_UNDER_WATER = 15;
const DEEP = 0.45;
/** Seconds in which the last of a dive is written to the log. */
const WRITING = 11;
const RETRY = { first: 0.5, longest: 60 };
/** Tries in a row that bring nothing, with the vehicle in contact, before the log is given up for now. */
const PATIENCE = 4;
/** A dive may last through midnight. */
const LONGEST_DIVE = 6 * 3600;
const REMEMBERED_READINGS = 50_000;

/** Fetches what a vehicle's log has gained each time that it surfaces, or comes back into contact. */
export class LogFetcher {
  private readonly harvest: LogHarvest;
  private readonly offsets: Partial<Record<string, number>>;
  private readonly days: Record<string, number>;
  /** What came live need not be reported again. */
  private readonly heard = { readings: new Set<string>(), spans: [] as { from: number; to: number }[] };
  private last: Fix | undefined;
  private deepSince: number | undefined;
  private hasRadioBelow: boolean;
  /** The stamp that the log must reach for a dive that was not heard, and when it was first found short of that. */
  private missing: { until: number; shortSince?: number } | undefined;
  /** The command whose dive that was. */
  private awaited: string | undefined;
  private dueAt = Infinity;
  private failures = 0;
  private server: FileServer | undefined;
  private isClosed = false;

  constructor(
    private readonly context: LinkContext,
    private readonly source: LogSource,
  ) {
    const { state, reporter, now } = context;
    this.offsets = { ...state.logFetch?.offsets };
    this.days = { ...state.logFetch?.days };
    this.hasRadioBelow = state.logFetch?.state === 'live';
    const wasHeard = ({ time }: Fix): boolean =>
      this.heard.spans.some(({ from, to }) => time >= from - 1 && time <= to + 1);
    this.harvest = new LogHarvest(
      {
        fix: (fix) => wasHeard(fix) || reporter.late.fix(fix),
        reading: (item) => this.heard.readings.has(item.id) || reporter.late.reading(item),
        reached: (path, offset) => {
          [this.offsets[path], this.failures] = [offset, 0];
          this.report({ offsets: { [path]: offset } });
        },
      },
      now,
    );
  }

  /** The same reporter, through which it learns what comes live. */
  overhearing(reporter: Reporter): Reporter {
    const { readings } = this.heard;
    return {
      ...reporter,
      fix: (fix, heldAt) => (reporter.fix(fix, heldAt), this.noteFix(fix)),
      reading(item) {
        if (readings.size >= REMEMBERED_READINGS) readings.clear();
        readings.add(item.id);
        reporter.reading(item);
      },
    };
  }

  /** `system` is the vehicle's, while it is in contact. */
  tick(now: number, system: number | undefined): void {
    if (system !== undefined && !this.server && now >= this.dueAt) void this.fetch(system);
  }

  close(): void {
    this.isClosed = true;
    this.server?.close();
  }

  private noteFix(fix: Fix): void {
    const { last, heard } = this;
    const span = heard.spans.at(-1);
    const isGap = !last || Math.abs(fix.time - last.time) > GAP;
    if (span && !isGap) span.to = fix.time;
    else if (heard.spans.push({ from: fix.time, to: fix.time }) > 100) heard.spans.shift();
    const isFirstEver = Object.keys(this.days).length === 0;
    this.noteDay(fix.time);
    this.last = fix;
    if (isGap && !isFirstEver) this.catchUp(fix, last);

    const hasSurfaced = this.deepSince !== undefined && fix.depth <= AWASH;
    if (hasSurfaced) this.dueAt = 0;
    if (hasSurfaced || isGap) this.deepSince = undefined;
    if (fix.depth > DEEP) this.deepSince ??= fix.time;
    if (!this.hasRadioBelow && !this.missing && fix.time - (this.deepSince ?? Infinity) > HEARD_UNDER_WATER) {
      this.hasRadioBelow = true;
      this.report({ state: 'live' });
    }
  }

  private noteDay(stamp: number): void {
    const date = dateOf(stamp);
    const before = this.last?.time ?? Infinity;
    const since = before < stamp && stamp - before < LONGEST_DIVE ? before : stamp;
    if (since >= (this.days[date] ?? Infinity)) return;
    this.days[date] = since;
    this.report({ days: { [date]: since } });
  }

  private catchUp(fix: Fix, last: Fix | undefined): void {
    const { state, now } = this.context;
    this.dueAt = 0;
    const sent = state.commands.findLast(({ stage }) => !isBefore(stage, 'sent') && stage !== 'rejected');
    const mayHaveDived = (last?.depth ?? 0) > AWASH || sent?.waypoints.some(({ depth }) => depth > AWASH);
    // Once a plan is over, a radio that comes and goes must not make the planner wait again and again.
    const isOldNews = sent !== undefined && sent.id === this.awaited && !isOpen(sent.stage);
    if (!mayHaveDived || isOldNews || this.hasRadioBelow) return;
    if (!this.missing) this.failures = 0;
    [this.missing, this.awaited] = [{ until: fix.time }, sent?.id];
    // A log that could not be had last time is tried, but not waited for.
    if (state.logFetch?.state !== 'failed')
      this.report({ state: 'fetching', until: now() + this.source.wait });
  }

  private async fetch(system: number): Promise<void> {
    const { context, source, offsets, days, harvest } = this;
    const server = (this.server = source.connect());
    this.dueAt = Infinity;
    const isOurPlan = (id: string): boolean => id !== '' && context.state.command(id) !== undefined;
    try {
      await harvest.gather(server, {
        ...source,
        platform: context.state.name,
        system,
        offsets,
        days,
        isOurPlan,
      });
      if (!harvest.hasLog)
        throw new Error('its FTP server has no Data.lsf.gz or Digest.lsf.gz from this campaign');
      if (harvest.isForeign)
        throw new Error(`its FTP server has only the logs of a vehicle other than IMC system ${system}`);
      this.succeed();
    } catch (error) {
      this.fail(messageOf(error));
    } finally {
      server.close();
      this.server = undefined;
    }
  }

  private succeed(): void {
    const { missing, context } = this;
    const now = context.now();
    this.failures = 0;
    if (missing && this.harvest.newest < missing.until && now < (missing.shortSince ??= now) + WRITING) {
      this.dueAt = Math.min(this.dueAt, now + RETRY.first);
      return;
    }
    this.missing = undefined;
    if (missing ?? ['failed', 'fetching'].includes(context.state.logFetch?.state ?? ''))
      this.report({ state: 'done' });
  }

  private fail(cause: string): void {
    // Out of contact, there is no next try until it is heard again.
    const pause = Math.min(RETRY.longest, RETRY.first * 2 ** this.failures++);
    // With nothing missing, the next surfacing is soon enough.
    if (this.missing ?? (this.failures < PATIENCE || this.context.state.logFetch?.state === 'failed'))
      this.dueAt = Math.min(this.dueAt, this.context.now() + pause);
    if (this.missing && this.failures === PATIENCE)
      this.report({ state: 'failed', reason: `${cause.replace(/\.$/, '')}.` });
  }

  private report(change: Partial<LogFetch>): void {
    const { reporter, now } = this.context;
    if (!this.isClosed)
      reporter.event(undefined, now(), { $case: 'logFetch', logFetch: LogFetch.create(change) });
  }
}
