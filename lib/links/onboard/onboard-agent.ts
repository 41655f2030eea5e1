import type { Campaign } from '#lib/campaign/campaign';
import type { VehicleLink } from '#lib/campaign/link-spec';
import type { Tuned } from '#lib/field/auto/fit-tuning';
import type { TuningTask } from '#lib/field/auto/tuning-task';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { isHalt } from '#lib/fleet/commanding/commands';
import { Fleet, type FleetMember } from '#lib/fleet/fleet';
import { Ledger } from '#lib/fleet/ledger';
import { shipZones } from '#lib/fleet/steering/outset';
import { findMember } from '#lib/fleet/find';
import { ImcLink } from '#lib/links/imc/imc-link';
import { duneAt } from '#lib/links/imc/kind';
import type { Network } from '#lib/links/network';
import { VehicleChannel } from '#lib/links/vehicle-channel';
import { Command, type Event } from '#proto/events';
import type { AgentMemory, SyncRequest, SyncResponse } from '#proto/onboard';
import { AgentMind } from './agent-mind.js';
import { Surfacing } from './surfacing.js';

/** Outside the shore's range, so that the vehicle's lost-comms timer still watches the shore. */
const AGENT_SYSTEM = 0x2c48;
const SHORE = 'shore';
const AGENT = 'agent';

export interface AgentHost {
  now: () => number;
  network: Network;
  /** Resolves once the events are in the log. */
  append(events: Event[]): Promise<void>;
  /** Resolves once the memory, which the agent changes in place, is stored. */
  remember(): Promise<void>;
  /** Fits `auto` in the background. It never rejects. */
  tune: (task: TuningTask) => Promise<Tuned>;
}

/**
 * The shore's model, strategy, safety check and command life cycle, for one vehicle and beside it. It steers only
 * while the shore lets it, and gives way to anyone else who commands the vehicle. It does no I/O of its own.
 */
export class OnboardAgent {
  private readonly fleet: Fleet;
  private readonly member: FleetMember;
  private mind: AgentMind;
  private readonly surfacing: Surfacing;
  private readonly channel: VehicleChannel;
  private readonly dune: ImcLink;
  private readonly duneLink: VehicleLink;

  constructor(
    campaign: Campaign,
    vehicle: string,
    address: { host: string; port: number },
    private readonly memory: AgentMemory,
    private readonly host: AgentHost,
  ) {
    this.fleet = new Fleet(campaign, true);
    this.member = findMember(this.fleet, vehicle);
    this.mind = this.newMind();
    this.surfacing = new Surfacing(campaign, this.member, memory);
    const store = (events: Event[]): Promise<void> =>
      this.write((desk) => events.forEach((event) => desk.admit(event)));
    this.channel = new VehicleChannel(campaign, this.member, {
      now: host.now,
      store,
      traffic: () => shipZones(this.fleet, host.now()),
    });
    const role = {
      src: AGENT_SYSTEM,
      onForeignCommand: (what: string) =>
        this.giveWay(`Something else sent the vehicle ${what}.`, what === 'an abort'),
    };
    const dune = (this.duneLink = duneAt(address));
    this.dune = this.channel.attach(
      dune,
      (context) => new ImcLink(context, dune.settings, host.network, role),
    );
  }

  /** Give it the whole log, with any summary first, before the first step. */
  replay(event: Event): void {
    this.fleet.apply(event);
    this.learn(event);
  }

  /**
   * Takes up new settings between two steps. Its link to the vehicle stays open, so nothing that is measured meanwhile is
   * lost. Give it its whole `log` only if its model must be built anew.
   */
  async redefine(campaign: Campaign, log?: AsyncIterable<Event> | Iterable<Event>): Promise<void> {
    this.fleet.redefine(campaign);
    this.channel.redefine(campaign, [this.duneLink]);
    this.surfacing.redefine(campaign);
    if (!log) return this.mind.appointPilot();
    const mind = this.newMind();
    for await (const event of log) mind.learn(event);
    this.mind.release();
    this.mind = mind;
  }

  /** Call it several times a second, never overlapping. */
  async step(): Promise<void> {
    this.channel.tick();
    // What the vehicle is doing must be known, and taken in, before anything is decided.
    const isReady = this.dune.isReady(this.host.now());
    await this.channel.flush();
    for (const tuning of this.mind.tunings) {
      const refit = tuning.poll(this.host.tune);
      if (refit) await this.write((_, __, ledger) => ledger.record('', AGENT, { $case: 'refit', refit }));
    }
    await this.settleControl();
    const { state } = this.member;
    const now = this.host.now();
    if (this.surfacing.sendDigests(now, (message) => this.dune.post(message, now)))
      await this.host.remember();
    if (isReady && state.control === 'auto' && !this.surfacing.isWaiting()) {
      const event = await this.mind.pilot.decide(
        this.memory.directive?.intentions ?? [],
        this.surfacing.nextDive(),
      );
      if (event && this.isSteering()) await this.write((desk) => desk.admit(event));
    }
    await this.settleControl();
    await this.channel.dispatcher.dispatch(this.host.now());
  }

  /** The present, for the shore. */
  report(): Pick<
    SyncRequest,
    'fix' | 'travelled' | 'recoveries' | 'commands' | 'yielding' | 'plan' | 'time'
  > {
    const { fix, travelled, commands } = this.member.state;
    const relayed = commands.filter(({ history }) => history[0].actor === SHORE).slice(-10);
    const stages = relayed.map(({ id, stage, history }) => ({
      command: id,
      stage,
      reason: history[history.length - 1].reason,
    }));
    const running = this.dune.plan(this.host.now());
    const plan = running && {
      state: running.state,
      plan: running.plan_id,
      maneuver: running.man_id,
      outcome: running.last_outcome,
    };
    const { yielding, directive } = this.memory;
    const recoveries = directive?.recoveries ?? 0;
    return { fix, travelled, recoveries, plan, commands: stages, yielding, time: this.host.now() };
  }

  /** Whether the shore should have this event of the log. It knows its own commands, and keeps its own control mode. */
  isForShore({ body }: Event): boolean {
    const id =
      body?.$case === 'command' ? body.command.id : body?.$case === 'stage' ? body.stage.command : undefined;
    if (id !== undefined) return this.member.state.command(id)?.history[0].actor !== SHORE;
    return ['track', 'readings', 'status', 'note'].includes(body?.$case ?? '');
  }

  /** `uploaded` are the events that the answer acknowledges. */
  async obey({ directive, commands }: SyncResponse, uploaded: readonly Event[]): Promise<void> {
    const { memory } = this;
    const { state, vehicle } = this.member;
    if (directive && memory.directive && directive.recoveries !== memory.directive.recoveries) {
      const sortie = { stage: 'recovered', inferred: false, reason: 'The shore says so.' };
      await this.write((_, __, ledger) => ledger.record(vehicle.name, SHORE, { $case: 'sortie', sortie }));
    }
    // Ships move on too fast to be worth remembering across a restart.
    memory.directive = directive && { ...directive, ships: [] };
    this.fleet.record.sight(directive?.ships ?? []);
    if (directive && memory.yielding && directive.since > memory.yielding.time) memory.yielding = undefined;
    this.surfacing.noteContact(this.host.now(), uploaded);
    await this.host.remember();
    await this.write((desk, now) => {
      if (!directive?.aborted) desk.release(vehicle.name, SHORE);
      for (const { command, expiresAt = Infinity } of commands) {
        const isObeyed =
          command && !state.command(command.id) && expiresAt > now && (isHalt(command) || !state.aborted);
        if (isObeyed) desk.order(vehicle.name, command, SHORE, expiresAt - now);
      }
      if (directive?.aborted && !state.aborted)
        desk.order(vehicle.name, this.halt('abort', 'The shore has aborted.'), AGENT);
    });
  }

  close(): Promise<void> {
    this.mind.release();
    return this.channel.close();
  }

  private newMind(): AgentMind {
    const isCalledHome = (): boolean => this.memory.directive?.calledHome ?? false;
    return new AgentMind(this.fleet, this.member, { now: this.host.now, isCalledHome });
  }

  /** Until it hears from the shore, the campaign file's control mode says who steers. */
  private isSteering(): boolean {
    const { directive, yielding } = this.memory;
    const { state, vehicle } = this.member;
    return !yielding && !state.aborted && (directive?.steer ?? vehicle.control === 'auto');
  }

  private giveWay(reason: string, isEvenIfIdle = false): void {
    if (!this.isSteering() && !(isEvenIfIdle && !this.memory.yielding)) return;
    this.memory.yielding = { time: this.host.now(), reason };
    this.host.remember().catch(() => undefined);
  }

  /** Brings the local control mode in line with who steers, and notices a vehicle that is not doing as we said. */
  private async settleControl(): Promise<void> {
    const { state, vehicle } = this.member;
    const last = state.commands.at(-1);
    const isOurs = last?.decision !== undefined && last.history[0].time >= state.controlSince;
    // The desk drops to approve when a plan fails.
    if (state.control === 'approve' && state.controlReason) this.giveWay(state.controlReason);
    if (isOurs && last.stage === 'done' && state.status.command !== last.id)
      this.giveWay('The vehicle has left its last plan.');
    const control = this.isSteering() ? 'auto' : 'manual';
    if (state.control !== control)
      await this.write((desk) =>
        desk.setControl(vehicle.name, control, AGENT, this.memory.yielding?.reason ?? 'The shore says so.'),
      );

    // A plan of ours that was already on its way when we gave way would undo the other's command.
    const yieldedAt = this.memory.yielding?.time ?? Infinity;
    const hasCrossed =
      last?.decision &&
      last.stage === 'executing' &&
      state.status.command === last.id &&
      this.host.now() > yieldedAt + 2;
    if (hasCrossed)
      await this.write((desk) =>
        desk.order(vehicle.name, this.halt('stop', 'It crossed with a command from elsewhere.'), AGENT),
      );
  }

  private halt(type: 'stop' | 'abort', reason: string): Command {
    return Command.create({ id: `${type}-${Math.floor(this.host.now()).toString(36)}`, type, reason });
  }

  private write(change: (desk: CommandDesk, now: number, ledger: Ledger) => unknown): Promise<void> {
    const ledger = new Ledger(this.fleet, this.host.now());
    change(new CommandDesk(ledger), ledger.now, ledger);
    for (const event of ledger.events) this.learn(event);
    return this.host.append(ledger.events);
  }

  private learn(event: Event): void {
    this.surfacing.apply(event);
    this.mind.learn(event);
  }
}
