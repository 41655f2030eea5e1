import { randomBytes } from 'node:crypto';
import { type CommandRecord, EMERGENCY, ONBOARD, sendingsOf } from '#lib/fleet/commanding/commands';
import type { Stage } from '#lib/api/vocabulary';
import { newEvent } from '#lib/fleet/events';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { trafficAround } from '#lib/fleet/steering/outset';
import { type Link, type SatelliteMessage, TRANSIT } from '#lib/links/link';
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
import type { StationContext } from './station-context.js';
import { carrierFor } from './satellite/carriers.js';

/** What a vehicle says of a command is true whoever heard it. Other stages are a gateway's own judgement. */
const EVIDENCE = ['sent', 'acknowledged', 'executing', 'done'];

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
      claim: (sent, command) => this.claim(sent, command),
    });
  }

  /** `spooled` is what an earlier run recorded that may not be in the journal yet. */
  async open(spooled: readonly Event[]): Promise<void> {
    const { fleet, channel, teardown } = this;
    const { campaign } = fleet;
    const { vehicle } = this.member;
    const { server, env, log, rehearse } = this.gateway;
    const token = newSecret();
    // A rehearsal talks only to the simulator, whatever addresses the campaign gives.
    const simulator =
      campaign.simulated && rehearse
        ? teardown.add(
            await rehearse(campaign, vehicle, {
              receiveSatellite: (message) => this.receive(message),
              url: () => server.open(),
              token,
            }),
          )
        : undefined;
    this.rehearsalToken = simulator && token;
    const links = simulator?.links ?? vehicle.links;
    if (links.length === 0)
      log.warn(
        `${vehicle.name} has no link, so it cannot be reached. Give it one, or rehearse with --simulate.`,
      );

    teardown.add({ close: () => channel.close().catch(() => undefined) });
    this.links = openLinks(channel, links, {
      fleet,
      definitionSeq: campaign.definitionSeq,
      network: this.network,
      files: ftpFiles,
      keyedHash,
      carrier: (provider) => simulator?.carrier ?? carrierFor(provider, env),
    });
    for (const { body, time } of spooled) {
      if (body?.$case === 'stage') channel.dispatcher.recall(body.stage, time);
      if (body?.$case === 'message') this.links[body.message.link]?.recall?.(body.message);
    }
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

  readonly dispatch = coalesce(async () => {
    if (this.mayAct()) await this.channel.dispatcher.dispatch(now()).catch(() => undefined);
  });

  /** Resolves once everything reported is on disk, and the commands that are due have been handed to their links. */
  readonly settle = (): Promise<void> => this.channel.flush().then(this.dispatch);

  /** Aborts with no help from control, which hears of it from the spool. Gives a way to see how far that has got. */
  abort(reason: string): () => Stage {
    const { name: vehicle } = this.member.state;
    const isPending = this.emergency && ['queued', 'sent'].includes(this.stageOf(this.emergency));
    if (!this.emergency || !isPending) {
      const command = Command.create({ id: randomBytes(4).toString('hex'), type: 'abort', reason });
      const source = { campaign: this.fleet.campaign.name, vehicle, actor: EMERGENCY };
      const queued = { stage: 'queued' as const, time: now(), reason, actor: EMERGENCY, link: undefined };
      this.emergency = {
        ...command,
        vehicle,
        seq: Infinity,
        stage: 'queued',
        history: [queued],
        expiresAt: undefined,
      };
      this.store([newEvent(source, `emergency/${command.id}`, now(), { $case: 'command', command })]).catch(
        () => undefined,
      );
      this.channel.dispatcher.abortNow(this.emergency);
    }
    this.claiming?.abort();
    void this.dispatch();
    const { emergency } = this;
    return () => this.stageOf(emergency);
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
    const request = { event: { ...sent, lease: this.lease.epoch }, copies: sendingsOf(command).length };
    const { granted } = await control.claimSending(request, call).finally(() => clearTimeout(timer));
    if (!granted || !this.lease.isCurrent()) return false;
    traceCommand(log, sent);
    return true;
  }
}
