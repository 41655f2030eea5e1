import type { CommandRecord } from '#lib/fleet/commanding/commands';
import { courseOf, targetsOf } from '#lib/fleet/commanding/course';
import type { Verdict } from '#lib/fleet/reporter';
import { LIST, MAV_COMMAND, MODE, nameIn } from '#lib/protocols/mavlink/constants';
import type { MavFields, MavMessage } from '#lib/protocols/mavlink/message';
import type { Fix } from '#proto/events';
import { ask, Errand, type Exchange, waitUntil } from './errand.js';
import type { Guide, GuideHost, Target } from './guide.js';
import { holdsList, type Item, storeList } from './list-transfer.js';
import { ITEM, missionItems } from './mission-items.js';
import { answersTo, request, setMode } from './requests.js';

/** True once the mission is running, false if it never started, and otherwise why it cannot. */
type Outcome = boolean | string;

/** Gives a boat a command's course as a mission, which it runs without the shore, and follows its progress. */
export class MissionGuide implements Guide {
  readonly targets: Target[];
  private readonly items: Item[];
  private errand: Errand<Outcome> | undefined;
  /** The item that the boat is at, once the mission is running. */
  private seq: number | undefined;

  constructor(
    readonly command: CommandRecord,
    private readonly host: GuideHost,
  ) {
    this.targets = targetsOf(courseOf(command).gotos);
    this.items = missionItems(this.targets, command.speed);
  }

  get target(): Target | undefined {
    return this.seq === undefined ? undefined : this.targets.at(Math.max(0, this.seq - ITEM.firstTarget));
  }

  get verdict(): Verdict | undefined {
    if (this.seq === undefined) return undefined;
    const { mode, isArmed } = this.host.watch;
    return mode === MODE.AUTO && isArmed
      ? { stage: 'executing', reason: 'The boat is running its mission.' }
      : 'absent';
  }

  /** Nothing of an earlier upload can arrive after `quietAt`. */
  start(now: number, quietAt: number): void {
    this.run(this.upload(quietAt), now);
  }

  /** After a restart. The mission is known by its items, and the boat's mode is never changed. */
  resume(now: number): void {
    this.host.watch.expect(MODE.AUTO, now);
    this.run(this.recognise(), now);
  }

  tick(now: number): void {
    this.errand?.tick(now);
  }

  hear(message: MavMessage, _: Fix | undefined, now: number): void {
    const { type, fields } = message;
    this.errand?.hear(message, now);
    if (this.seq === undefined || this.host.watch.mode !== MODE.AUTO) return;
    if (type === 'MISSION_CURRENT') this.follow(fields, now);
    if (type === 'MISSION_ITEM_REACHED' && fields.seq === this.seq) this.advance(fields.seq + 1, now);
  }

  private run(exchange: Exchange<Outcome>, now: number): void {
    const { host } = this;
    const end = (outcome: Outcome, time: number): void => {
      if (typeof outcome === 'string') host.fail(outcome, time);
      else if (outcome) this.advance(ITEM.release, time);
      else host.giveUp();
    };
    this.errand = new Errand(exchange, host.send, end, now);
  }

  /** The boat keeps its place in LOITER meanwhile. In AUTO it would run a list that was half new and half old. */
  private *upload(quietAt: number): Exchange<Outcome> {
    const { command, host } = this;
    const stopped = yield* this.enter(MODE.LOITER);
    if (stopped !== true) return stopped;
    yield* waitUntil(quietAt);
    const fault = yield* storeList(LIST.mission, this.items);
    if (fault) return `The boat did not take the mission: ${fault}.`;
    // A person may have taken it since the last heartbeat.
    yield* this.heartbeat();
    const started = yield* this.enter(MODE.AUTO);
    if (started !== true) return started;
    const unsafe = host.faultFromHere(command, this.targets[0]);
    if (unsafe) return `The boat has drifted, and was told to stop. ${unsafe}`;
    if (this.isTooLate(yield* waitUntil())) return false;
    const answer = answersTo(MAV_COMMAND.setCurrentItem, 'to start the mission');
    return yield* ask<Outcome>({
      say: request(MAV_COMMAND.setCurrentItem, { param1: ITEM.release }),
      // A repeat that was not needed would send the boat back to its first waypoint.
      repeatOn: 'MISSION_CURRENT',
      answer: (message, now) => {
        if (message.type !== 'MISSION_CURRENT') return answer(message);
        return message.fields.seq >= ITEM.release ? true : this.isTooLate(now) ? false : undefined;
      },
    });
  }

  private *recognise(): Exchange<Outcome> {
    const { watch } = this.host;
    yield* this.heartbeat();
    if (watch.mode !== MODE.AUTO) return false;
    const isSame = yield* holdsList(LIST.mission, this.items);
    const seq = yield* ask({
      answer: ({ type, fields }) => (type === 'MISSION_CURRENT' ? fields.seq : undefined),
    });
    if (!isSame) watch.lose('The boat is running a mission that is not ours.', yield* waitUntil());
    return isSame && seq >= ITEM.release;
  }

  private *enter(mode: number): Exchange<Outcome> {
    const { watch } = this.host;
    const answer = answersTo(MAV_COMMAND.setMode, nameIn(MODE, mode) ?? '');
    return yield* ask<Outcome>({
      say: setMode(mode),
      repeatOn: 'HEARTBEAT',
      answer: (message, now) => {
        if (message.type === 'HEARTBEAT')
          return watch.mode === mode || (this.isTooLate(now) ? false : undefined);
        const refusal = answer(message);
        return refusal === true ? undefined : refusal;
      },
    });
  }

  private heartbeat(): Exchange<true> {
    return ask({ answer: ({ type }) => type === 'HEARTBEAT' || undefined });
  }

  private isTooLate(now: number): boolean {
    return now > (this.command.expiresAt ?? Infinity);
  }

  /** Older firmware gives no total. */
  private follow({ seq, total }: MavFields<'MISSION_CURRENT'>, now: number): void {
    if (total > 0 && total !== this.items.length - 1)
      this.host.watch.lose('Another console has changed the boat’s mission.', now);
    else if (seq >= ITEM.release) this.advance(seq, now);
  }

  private advance(seq: number, now: number): void {
    if (seq === this.seq) return;
    this.seq = seq;
    this.host.progress(this.target ?? this.targets[this.targets.length - 1], now);
    if (!this.target) this.host.arrive(now);
  }
}
