import type { Campaign } from '#lib/campaign/campaign';
import { findLink, type LinkOf, type LinkSettings } from '#lib/campaign/link-schema';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { DuneModem, type Sky } from '#lib/simulation/vehicles/dune-modem';
import { connectTcp, DuneUdp } from '#lib/simulation/vehicles/dune-ports';
import { type BoatState, SimulatedBoat } from '#lib/simulation/vehicles/simulated-boat';
import { type DuneState, SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { now } from '#runtime/service/clock';
import type { Servers } from './servers.js';

/** A simulated vehicle, wired to its servers. */
export interface Wired {
  state: object;
  step(): void;
  isAtSurface(): boolean;
  /** Its links, with the ports that they really have. */
  links: LinkSettings[];
  /** Where an agent on board reaches it. */
  backSeatPort?: number;
}

export interface Wiring {
  campaign: Campaign;
  vehicle: CampaignVehicle;
  saved: unknown;
  servers: Servers;
  /** Listens on a link's port, or on another if that is allowed and needed. */
  bind: <T>(link: { host: string }, port: number, open: (port: number) => Promise<T>) => Promise<T>;
  sky: Sky | undefined;
}

const FIRST_SYSTEM_ID = 0xd1;

export async function wireDune({ campaign, vehicle, saved, servers, bind, sky }: Wiring): Promise<Wired> {
  const given = vehicle.links.flatMap((link) => ('imcId' in link ? (link.imcId ?? []) : [])).at(0);
  const system = given ?? FIRST_SYSTEM_ID + campaign.vehicles.indexOf(vehicle);
  const dune = new SimulatedDune(
    campaign,
    vehicle,
    system,
    (saved as DuneState | undefined) ?? Math.floor(now()),
  );
  const serveTcp = (port: number, isRemote = true): Promise<number> =>
    servers.tcp(port, isRemote, (write) => connectTcp(dune, write));

  const serveUdp = async (link: LinkOf<'imc-udp'>): Promise<LinkSettings> => {
    const udp = new DuneUdp(dune, now, (bytes, host, port) => servers.sendTo(data, bytes, host, port));
    const data = await bind(link, link.port, (port) =>
      servers.udp(port, (bytes, from) => udp.receive(bytes, from.address)),
    );
    const discovery = await bind(link, link.announcePort, (port) =>
      servers.udp(port, (bytes) => udp.discover(bytes)),
    );
    return { ...link, port: data.address().port, announcePort: discovery.address().port };
  };

  const links: LinkSettings[] = [];
  for (const link of vehicle.links) {
    if (link.type === 'imc-tcp') links.push({ ...link, port: await bind(link, link.port, serveTcp) });
    else links.push(link.type === 'imc-udp' ? await serveUdp(link) : link);
  }
  if (links.length === 0)
    links.push({ type: 'imc-tcp', host: '', port: await serveTcp(0), guidance: 'plans' });
  const modem = sky && findLink(links, 'iridium') && new DuneModem(dune, sky);
  const backSeatPort = findLink(links, 'onboard') && (await serveTcp(0, false));
  return {
    state: dune.state,
    step: () => (dune.step(), modem?.step()),
    isAtSurface: () => dune.isAtSurface,
    links,
    backSeatPort,
  };
}

export async function wireBoat(
  { campaign, vehicle, saved, servers, bind }: Wiring,
  link: LinkOf<'mavlink'>,
): Promise<Wired> {
  let write: ((bytes: Uint8Array) => void) | undefined;
  const boat = new SimulatedBoat(
    campaign,
    vehicle,
    (bytes) => write?.(bytes),
    (saved as BoatState | undefined) ?? Math.floor(now()),
    link.systemId,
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
  return { state: boat.state, step: () => boat.step(), isAtSurface: () => true, links: [{ ...link, port }] };
}
