import type { Campaign } from '#lib/campaign/campaign';
import { isOfKind, type LinkSettings, type VehicleLink } from '#lib/campaign/link-spec';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { duneAt, imcTcp, imcUdp } from '#lib/links/imc/kind';
import { ftpOf, type ImcSettings, type ImcUdpSettings } from '#lib/links/imc/settings';
import type { MavlinkSettings } from '#lib/links/mavlink/settings';
import { DuneLog } from '#lib/simulation/vehicles/dune-log';
import { DuneModem, type Sky } from '#lib/simulation/vehicles/dune-modem';
import { connectTcp, DuneUdp } from '#lib/simulation/vehicles/dune-ports';
import type { BoatState } from '#lib/simulation/vehicles/boat-state';
import { SimulatedBoat } from '#lib/simulation/vehicles/simulated-boat';
import { type DuneState, SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { now } from '#runtime/service/clock';
import type { SavedState } from './saved-state.js';
import type { Servers } from './servers.js';

/** A simulated vehicle, wired to its servers. */
export interface Wired {
  state: SavedState;
  step(): void;
  isAtSurface(): boolean;
  retune(campaign: Campaign, vehicle: CampaignVehicle, isSameSea: boolean): void;
  /** Its links, with the addresses that they really have. */
  links: VehicleLink[];
  /** Where an agent on board reaches it. */
  backSeatPort?: number;
  logPort?: number;
}

export interface Wiring {
  campaign: Campaign;
  vehicle: CampaignVehicle;
  /** Where it was saved, or the time at which it starts afresh. */
  start: SavedState | number;
  servers: Servers;
  host: string;
  /** Listens on a link's port, or on another if that is allowed and needed. */
  bind: <T>(link: { host: string }, port: number, open: (port: number) => Promise<T>) => Promise<T>;
  /** The same for its log's FTP server. */
  bindLog: (port: number, open: (port: number) => Promise<number>) => Promise<number>;
  sky: Sky | undefined;
}

const FIRST_SYSTEM_ID = 0xd1;

export async function wireDune({
  campaign,
  vehicle,
  start,
  servers,
  host,
  bind,
  bindLog,
  sky,
}: Wiring): Promise<Wired> {
  const given = vehicle.links
    .map(({ settings }) => 'imcId' in settings && settings.imcId)
    .find((id) => typeof id === 'number');
  const system = given ?? FIRST_SYSTEM_ID + campaign.vehicles.indexOf(vehicle);
  const dune = new SimulatedDune(campaign, vehicle, system, start as DuneState | number);
  const serveTcp = (port: number, isRemote = true): Promise<number> =>
    servers.tcp(port, isRemote, (write) => connectTcp(dune, write));

  const serveUdp = async (link: ImcUdpSettings): Promise<Partial<ImcUdpSettings>> => {
    const udp = new DuneUdp(dune, now, (bytes, peer, port) => servers.sendTo(data, bytes, peer, port));
    const data = await bind(link, link.port, (port) =>
      servers.udp(port, (bytes, from) => udp.receive(bytes, from.address)),
    );
    const discovery = await bind(link, link.announcePort, (port) =>
      servers.udp(port, (bytes) => udp.discover(bytes)),
    );
    return { host, port: data.address().port, announcePort: discovery.address().port };
  };

  let log: DuneLog | undefined;
  let logPort: Promise<number> | undefined;
  const serveLog = async (link: ImcSettings): Promise<Pick<ImcSettings, 'ftp'>> => {
    const ftp = ftpOf(link);
    if (!ftp) return { ftp: false };
    logPort ??= bindLog(ftp.port, (port) => servers.ftp(port, (log ??= new DuneLog(dune))));
    return { ftp: { ...ftp, port: await logPort } };
  };

  // The shore must dial nothing but the simulator, so a link whose far end is not played here is left out.
  const links: VehicleLink[] = [];
  for (const link of vehicle.links) {
    if (isOfKind(link, imcTcp))
      links.push(
        movedTo(link, {
          host,
          port: await bind(link.settings, link.settings.port, serveTcp),
          ...(await serveLog(link.settings)),
        }),
      );
    else if (isOfKind(link, imcUdp))
      links.push(movedTo(link, { ...(await serveUdp(link.settings)), ...(await serveLog(link.settings)) }));
    else if (link.can.caller !== 'gateway') links.push(link);
  }
  if (links.length === 0) {
    const link = duneAt({ host, port: await serveTcp(0) });
    links.push(movedTo(link, await serveLog(link.settings)));
  }
  const modem =
    sky && links.some(({ can }) => can.caller === 'provider') ? new DuneModem(dune, sky) : undefined;
  const backSeatPort = links.some(({ can }) => can.hasAgent) ? await serveTcp(0, false) : undefined;
  return {
    state: dune.state,
    step: () => (dune.step(), modem?.step()),
    isAtSurface: () => dune.isAtSurface,
    retune: (...settings) => dune.retune(...settings),
    links,
    backSeatPort,
    logPort: await logPort,
  };
}

export async function wireBoat(
  { campaign, vehicle, start, servers, host, bind }: Wiring,
  boatLink: VehicleLink<MavlinkSettings>,
): Promise<Wired> {
  const link = boatLink.settings;
  let write: ((bytes: Uint8Array) => void) | undefined;
  const boat = new SimulatedBoat(
    campaign,
    vehicle,
    (bytes) => write?.(bytes),
    start as BoatState | number,
    link.systemId,
    now,
  );
  // Like an autopilot's port, it answers whoever spoke last.
  const serveTcp = (port: number): Promise<number> =>
    servers.tcp(
      port,
      true,
      (toClient) => (
        (write = toClient),
        {
          receive: (bytes) => boat.receive(bytes),
          close: () => (write = write === toClient ? undefined : write),
        }
      ),
    );
  const serveUdp = async (port: number): Promise<number> => {
    const socket = await servers.udp(port, (bytes, from) => {
      write = (reply) => servers.sendTo(socket, reply, from.address, from.port);
      boat.receive(bytes);
    });
    return socket.address().port;
  };
  const port = await bind(link, link.port, link.transport === 'tcp' ? serveTcp : serveUdp);
  return {
    state: boat.state,
    step: () => boat.step(),
    isAtSurface: () => true,
    retune: (...settings) => boat.retune(...settings),
    // The simulator has no key.
    links: [movedTo(boatLink, { host, port, signed: false })],
  };
}

function movedTo<Settings extends LinkSettings>(
  link: VehicleLink<Settings>,
  place: Partial<Settings>,
): VehicleLink {
  return { ...link, settings: { ...link.settings, ...place } };
}
