import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { usualLifetime } from '#lib/fleet/commanding/command-desk';
import {
  type CommandRecord,
  EMERGENCY,
  ONBOARD,
  sendingsOf,
  unjournalled,
} from '#lib/fleet/commanding/commands';
import type { Stage } from '#lib/api/vocabulary';
import { newEvent } from '#lib/fleet/events';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { trafficAround } from '#lib/fleet/steering/outset';
import { type Link, type SatelliteMessage, type Settle, TRANSIT } from '#lib/links/link';
import type { Network } from '#lib/links/network';
import { openLinks } from '#lib/links/open-links';
import { VehicleChannel } from '#lib/links/vehicle-channel';
import { Command, type Event } from '#proto/events';
import { ftpFiles } from '#runtime/network/ftp';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Lease } from '#runtime/journal/leases/tenure';
import { traceCommand } from '#runtime/service/narrate';
import { newSecret } from '#runtime/system/secrets';
import { keyedHash } from '#runtime/system/signing-keys';
import { sockets } from '#runtime/system/sockets';
import { Teardown } from '#runtime/service/teardown';
import { asFault } from '#runtime/work/chartroom';
import type { Rehearse } from './rehearse.js';
import type { StationContext } from './station-context.js';
import { carrierFor } from './satellite/carriers.js';

/** What a vehicle says of a command is true whoever heard it. Other stages are a gateway's own judgement. */
const EVIDENCE = ['sent', 'acknowledged', 'executing', 'done'];

/** Milliseconds for which an answer that holds a halt waits for the disk. */
const DISK_PATIENCE = 200;

/** One vehicle's links, for as long as this gateway holds its lease. */
export class Station {
  /** By name. */
  links: Partial<Record<string, Link>> = {};
  /** Accepted beside the journal's, for a simulated agent. */
  rehearsalToken: string | undefined;
  private readonly teardown = new Teardown();
  private readonly channel: VehicleChannel;
  private claiming: AbortController | undefined;
  private emergency: CommandRecord | undefined;
  private simulator: Awaited<ReturnType<Rehearse>> | undefined;
  /** The settings that its links have, and those by which the last course was laid. */
  private tunedTo: DefinedCampaign | undefined;
  private laidBy: number | undefined;

  constructor(
    private readonly fleet: Fleet<DefinedCampaign>,
    private readonly member: FleetMember,
    private readonly lease: Lease,
    private readonly gateway: StationContext,
  ) {
    this.channel = new VehicleChannel(fleet.campaign, member, {
      now,
      store: (events) => this.store(events),
      traffic: () => trafficAround(fleet, member, now()),
      layCourse: (...input) => {
        this.laidBy = fleet.campaign.definitionSeq;
        return gateway.chartroom.work(fleet.campaign, 'courseFromHere', input).catch(asFault);
      },
      claim: (sent, command) => this.claim(sent, command),
    });
  }

  /** `spooled` is what an earlier run recorded that may not be in the journal yet. */
  async open(spooled: readonly Event[]): Promise<void> {
    const { fleet, channel, teardown } = this;
    const { campaign } = fleet;
    const { vehicle } = this.member;
    const { server, rehearse } = this.gateway;
    const token = newSecret();
    // A rehearsal talks only to the simulator, whatever addresses the campaign gives.
    this.simulator =
      campaign.simulated && rehearse
        ? teardown.add(
            await rehearse(campaign, vehicle, {
              receiveSatellite: (message) => this.receive(message),
              url: () => server.open(),
              token,
              isNew: this.member.state.lastContact === undefined,
              isBehind: () => this.gateway.outbox.isBehind,
            }),
          )
        : undefined;
    this.rehearsalToken = this.simulator && token;
    teardown.add({ close: () => channel.close().catch(() => undefined) });
    const opening = this.tune(campaign);
    for (const { body, time } of spooled) {
      if (body?.$case === 'stage') channel.dispatcher.recall(body.stage, time);
      if (body?.$case === 'message') this.links[body.message.link]?.recall?.(body.message);
    }
    await opening;
  }

  /** Takes up the campaign's present settings. Only a link whose own settings have changed is closed. */
  retune(): void {
    const { campaign } = this.fleet;
    if (campaign === this.tunedTo) return;
    this.simulator?.retune(campaign, this.member.vehicle);
    void this.tune(campaign);
  }

  private async tune(campaign: DefinedCampaign): Promise<void> {
    const { fleet, channel, simulator } = this;
    const { vehicle } = this.member;
    const { server, env, log } = this.gateway;
    const links = simulator?.links ?? vehicle.links;
    if (links.length === 0)
      log.warn(
        `${vehicle.name} has no link, so it cannot be reached. Give it one, or rehearse with --simulate.`,
      );
    this.tunedTo = campaign;
    this.links = openLinks(channel, links, {
      fleet,
      definitionSeq: campaign.definitionSeq,
      network: this.network,
      files: ftpFiles,
      keyedHash,
      carrier: (link) => simulator?.carrier ?? carrierFor(link, env),
    });
    const isCalled = links.some(
      ({ can }) => can.caller === 'vehicle' || (can.caller === 'provider' && !simulator),
    );
    if (isCalled) await server.open();
  }

  receive(message: SatelliteMessage): void {
    for (const link of Object.values(this.links)) link?.receive?.(message);
  }

  tick(): void {
    this.channel.tick();
    // The outbox reports its own failures, and keeps what it could not write.
    if (this.channel.hasNews) this.channel.flush().catch(() => undefined);
    if (this.member.state.open.length > 0 || this.emergency) void this.dispatch();
  }

  /** A halt goes at once, whatever the last command is still waiting for. */
  readonly dispatch = (): Promise<void> => {
    if (this.mayAct()) this.channel.dispatcher.sendHalts(now());
    return this.dispatchInTurn();
  };

  private readonly dispatchInTurn = coalesce(async () => {
    if (this.mayAct()) await this.channel.dispatcher.dispatch(now()).catch(() => undefined);
  });

  get isHalting(): boolean {
    return this.channel.dispatcher.halts.isUnconfirmed;
  }

  /** Resolves once everything reported is on disk, and the commands that are due have been handed to their links. */
  readonly settle = (): Promise<void> => this.channel.flush().then(this.dispatch);

  /** The same for a vehicle that is waiting for its answer, which no disk may keep a halt from. */
  readonly settleCall: Settle = (halted) => {
    const settled = this.settle();
    if (this.mayAct()) this.channel.dispatcher.sendHalts(now());
    return halted ? Promise.race([settled, halted.then(() => sleep(DISK_PATIENCE))]) : settled;
  };

  /** Stops or aborts with no help from control, which hears of it from the spool unless it knows already. */
  halt(command: Command): void {
    const { state, vehicle } = this.member;
    if (state.command(command.id)) return;
    const source = { campaign: this.fleet.campaign.name, vehicle: state.name, actor: EMERGENCY };
    const expiresAt = command.type === 'stop' ? now() + usualLifetime(vehicle) : undefined;
    this.emergency = unjournalled(command, state.name, now(), expiresAt);
    this.store([newEvent(source, `emergency/${command.id}`, now(), { $case: 'command', command })]).catch(
      () => undefined,
    );
    this.channel.dispatcher.halts.takeUp(this.emergency);
    this.claiming?.abort();
    void this.dispatch();
  }

  /** As `halt`, unless the same is already on its way. Gives a way to see how far it has got. */
  haltOnce(type: 'stop' | 'abort', reason: string): () => Stage {
    const { emergency: earlier } = this;
    const isPending = earlier?.type === type && ['queued', 'sent'].includes(this.stageOf(earlier));
    if (!isPending) this.halt(Command.create({ id: randomBytes(4).toString('hex'), type, reason }));
    const { emergency } = this;
    return () => (emergency ? this.stageOf(emergency) : 'queued');
  }

  close(): Promise<void> {
    this.claiming?.abort();
    return this.teardown.close();
  }

  private stageOf(abort: CommandRecord): Stage {
    return this.member.state.command(abort.id)?.stage ?? this.channel.dispatcher.stageOf(abort);
  }

  /** Not just after a pause, in which another gateway may have moved the vehicle on from what we would tell it. */
  private mayAct(): boolean {
    return this.lease.isUncontested();
  }

  private readonly network: Network = (address, events) => {
    const wire = sockets(address, events);
    return {
      send: (bytes, port) => {
        if (this.mayAct()) wire.send(bytes, port);
      },
      close: () => wire.close(),
    };
  };

  private store(events: Event[]): Promise<void> {
    const { outbox, log } = this.gateway;
    for (const event of events) {
      const { body, actor } = event;
      traceCommand(log, event);
      const isJudgement =
        body?.$case === 'stage' && actor !== ONBOARD && !EVIDENCE.includes(body.stage.stage);
      if (isJudgement || body?.$case === 'link') event.lease = this.lease.epoch;
    }
    return outbox.add(events);
  }

  private async claim(sent: Event, command: CommandRecord): Promise<boolean> {
    const { control, log } = this.gateway;
    if (!this.lease.isCurrent()) return false;
    const call = (this.claiming = new AbortController());
    // What was checked before it would be stale after this long.
    const timer = setTimeout(() => call.abort(), 1000 * TRANSIT);
    const request = {
      event: { ...sent, lease: this.lease.epoch },
      copies: sendingsOf(command).length,
      definitionSeq: command.course && this.laidBy,
    };
    const { granted } = await control.claimSending(request, call).finally(() => clearTimeout(timer));
    if (!granted || !this.lease.isCurrent()) return false;
    traceCommand(log, sent);
    return true;
  }
}
