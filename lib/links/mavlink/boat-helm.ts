import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { type CommandRecord, isBefore, isHalt } from '#lib/fleet/commanding/commands';
import { waypointOf } from '#lib/fleet/commanding/course';
import type { Verdict } from '#lib/fleet/reporter';
import { MAV_COMMAND, MODE, RESULT } from '#lib/protocols/mavlink/constants';
import { fromUnits } from '#lib/protocols/mavlink/degrees';
import type { MavMessage } from '#lib/protocols/mavlink/message';
import type { Fix } from '#proto/events';
import { type LinkContext, TRANSIT } from '../link.js';
import type { BoatWatch } from './boat-watch.js';
import type { BoatWords } from './boat-words.js';
import type { Guide, GuideHost } from './guide.js';
import { MissionGuide } from './mission-guide.js';
import { resultOf, setMode } from './requests.js';
import type { MavlinkSettings } from './settings.js';
import { StallWatch } from './stall-watch.js';
import { TargetGuide } from './target-guide.js';

/** Metres from our targets and from the boat itself, beyond which the place that it is making for is someone else's. */
const FOREIGN = 20;

/** Carries out a boat's commands, one at a time, and lets go of it when a person or a failsafe takes it. */
export class BoatHelm {
  private guide: Guide | undefined;
  /** The targets of the latest commands, which the boat may have. */
  private given: (readonly LatLon[])[] = [];
  /** The mode that it is being told to stop in, and since when. */
  private stopping: { mode: number; since: number; hasStopped: boolean } | undefined;
  /** The command that a takeover has cut short, until the reason is known. */
  private interrupted: CommandRecord | undefined;
  private readonly stalls = new StallWatch();
  private fix: Fix | undefined;
  private guidedAt = -Infinity;

  constructor(
    private readonly context: LinkContext,
    private readonly settings: MavlinkSettings,
    private readonly watch: BoatWatch,
    private readonly words: BoatWords,
    private readonly transmit: (message: MavMessage) => void,
  ) {
    const { state } = context;
    const sent = state.open.findLast((command) => !isHalt(command) && !isBefore(command.stage, 'sent'));
    const command =
      settings.guidance === 'plans' ? sent : state.open.find(({ id }) => id === state.status.command);
    const guide = command && this.adopt(command);
    // The last gateway's datagrams may still be on their way.
    if (state.commands.length > 0) this.guidedAt = context.now();
    if (guide instanceof TargetGuide) guide.resume(state, context.now());
    else guide?.resume(context.now());
  }

  get hasFix(): boolean {
    return this.fix !== undefined;
  }

  start(command: CommandRecord, now: number): void {
    this.guide = this.stopping = undefined;
    if (isHalt(command)) return this.stop(MODE.HOLD, now);
    const quietAt = this.settings.transport === 'udp' ? this.guidedAt + TRANSIT : now;
    this.adopt(command).start(now, quietAt);
  }

  tick(now: number): void {
    const { state, reporter } = this.context;
    const news = this.watch.takeNews(now);
    if (news?.isFromUs) {
      const { reason } = news;
      reporter.event(undefined, now, {
        $case: 'control',
        control: { mode: 'approve', reason, aborted: false },
      });
      if (this.interrupted) this.conclude(this.interrupted, { stage: 'failed', reason }, now);
    }
    if (news) this.interrupted = undefined;
    if (!state.open.some(({ id }) => id === this.guide?.command.id)) this.guide = undefined;
    if (this.watch.isCurrent(now)) this.guide?.tick(now);
  }

  hear(message: MavMessage, fix: Fix | undefined, now: number): void {
    const { type, fields } = message;
    const { watch } = this;
    this.fix = fix ?? this.fix;
    this.stalls.hear(message);
    if (type === 'POSITION_TARGET_GLOBAL_INT')
      this.checkTarget(fromUnits(fields.lat_int, fields.lon_int), now);
    if (type === 'HEARTBEAT') this.keepStopping(now);
    if (
      this.stopping?.mode === MODE.LOITER &&
      (resultOf(message, MAV_COMMAND.setMode) ?? 0) !== RESULT.accepted
    )
      this.stop(MODE.HOLD, now);
    if (watch.isCurrent(now)) this.guide?.hear(message, fix, now);
    const stall = fix && this.stalls.judge(fix, this.guide?.target, this.guide?.command.speed ?? 1, now);
    if (stall && watch.isCurrent(now)) this.fail(stall, now);
  }

  /** At once, when the watch has seen a takeover. */
  letGo(now: number): void {
    const { mode, isArmed } = this.watch;
    this.interrupted ??= this.guide?.command;
    this.guide = this.stopping = undefined;
    this.given = [];
    // It would leave for our target the moment that it was armed again.
    if (!isArmed && (mode === MODE.GUIDED || mode === MODE.AUTO)) this.stop(MODE.HOLD, now);
  }

  /** What a heartbeat shows of each open command. */
  weigh(now: number): void {
    const { guide, interrupted, watch } = this;
    this.context.reporter.evidence(now, (command) => {
      if (isHalt(command))
        return watch.mode === MODE.HOLD ? { stage: 'done', reason: 'The boat is in HOLD.' } : 'absent';
      if (command.id === guide?.command.id) return guide.verdict;
      return command.id === interrupted?.id ? undefined : 'absent';
    });
  }

  private adopt(command: CommandRecord): TargetGuide | MissionGuide {
    const { watch, context } = this;
    const host: GuideHost = {
      watch,
      faultFromHere: context.faultFromHere,
      send: (message, now) => {
        this.guidedAt = now;
        this.send(message, now);
      },
      progress: ({ id }, now) => {
        watch.claim();
        context.reporter.status({ command: command.id, waypoint: waypointOf(id) });
        this.conclude(command, { stage: 'acknowledged', reason: 'The boat accepted it.' }, now);
      },
      arrive: (now) => {
        this.guide = undefined;
        this.conclude(command, { stage: 'done', reason: 'The boat is at the last waypoint.' }, now);
      },
      fail: (reason, now) => this.fail(reason, now),
      giveUp: () => (this.guide = undefined),
    };
    const guide =
      this.settings.guidance === 'plans' ? new MissionGuide(command, host) : new TargetGuide(command, host);
    this.given = [...this.given.slice(-2), guide.targets];
    return (this.guide = guide);
  }

  private fail(reason: string, now: number): void {
    const { guide, watch } = this;
    this.guide = undefined;
    if (watch.isOurs) this.stop(MODE.LOITER, now);
    const said = [reason, this.words.recent(now)].filter(Boolean).join(' ');
    if (guide) this.conclude(guide.command, { stage: 'failed', reason: said }, now);
  }

  private checkTarget(target: LatLon | undefined, now: number): void {
    const { fix, given, watch, guide } = this;
    // Until the boat has taken a command up, it may be making for anything.
    if (!target || !fix || !watch.isOurs || given.length === 0 || (guide && !guide.target)) return;
    if (
      watch.hasAsked(() => true) ||
      [fix, ...given.flat()].some((ours) => geodesicDistance(ours, target) < FOREIGN)
    )
      return;
    watch.lose('Another console has sent the boat somewhere else.', now);
  }

  private stop(mode: number, now: number): void {
    this.stopping = { mode, since: now, hasStopped: false };
    this.send(setMode(mode), now);
  }

  /**
   * An earlier request of ours can arrive after the stop, and undo it. A boat that is not ours is told only briefly:
   * after that it is for the dispatcher, which heeds a veto.
   */
  private keepStopping(now: number): void {
    const { stopping, watch } = this;
    if (!stopping) return;
    if (watch.mode === stopping.mode) {
      stopping.hasStopped = true;
      if (!watch.hasAsked((mode) => mode !== stopping.mode)) this.stopping = undefined;
    } else if (watch.isOurs || (!stopping.hasStopped && now < stopping.since + TRANSIT))
      this.send(setMode(stopping.mode), now);
    else this.stopping = undefined;
  }

  private send(message: MavMessage, now: number): void {
    if (message.type === 'COMMAND_LONG' && message.fields.command === MAV_COMMAND.setMode)
      this.watch.expect(message.fields.param2, now);
    this.transmit(message);
  }

  private conclude(command: CommandRecord, verdict: Verdict, now: number): void {
    this.context.reporter.evidence(now, ({ id }) => (id === command.id ? verdict : undefined));
  }
}
