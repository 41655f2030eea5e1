import { renameSync, writeFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { concatBytes } from '#lib/bytes/byte-writer';
import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { FrameReader } from '#lib/imc/frame-reader';
import { type DuneState, SimulatedDune, TIME_STEP } from '#lib/simulation/simulated-dune';
import { now } from '#runtime/clock';
import type { Endpoint } from '#runtime/rpc/rpc-server';
import { readIfExists } from '#runtime/system/files';
import { listen } from '#runtime/system/ports';
import { type Closable, Teardown } from '#runtime/teardown';

export interface SimulatorOptions extends Endpoint {
  /** Simulated seconds per second. */
  speed: number;
  /** Where the vehicle is saved, so that it resumes where it stopped. */
  stateFile?: string;
}

const TICK = 25;
/** The most wall-clock seconds made up for in one tick. A busy machine slows the simulation down. */
const MAX_CATCH_UP = 0.25;
const MAX_BACKLOG = 8 * 1024 * 1024;
const FIRST_SYSTEM_ID = 0xd1;

/** A simulated vehicle behind a TCP server. It shares nothing with the shore but bytes. */
export function startSimulator(
  campaign: Campaign,
  vehicle: CampaignVehicle,
  options: SimulatorOptions,
): Promise<Closable & { port: number }> {
  return Teardown.guard(async (teardown) => {
    const { host, speed, stateFile } = options;
    const system = vehicle.link?.imcId ?? FIRST_SYSTEM_ID + campaign.vehicles.indexOf(vehicle);
    const dune = new SimulatedDune(
      campaign,
      vehicle,
      system,
      (await loadState(stateFile)) ?? Math.floor(now()),
    );
    const clients = new Set<Socket>();
    const server = createServer({ noDelay: true }, (socket) => {
      const reader = new FrameReader();
      clients.add(socket);
      socket.on('data', (chunk: Buffer) => reader.push(chunk).forEach((frame) => dune.receive(frame)));
      socket.on('error', () => socket.destroy());
      socket.on('close', () => clients.delete(socket));
    });
    const port = await listen(server, host, options.port, "the link's port");
    teardown.add({ close: () => (clients.forEach((socket) => socket.destroy()), void server.close()) });

    let [last, owed] = [now(), 0];
    teardown.every(TICK, () => {
      owed += speed * Math.min(MAX_CATCH_UP, Math.max(0, now() - last));
      last = now();
      for (; owed >= TIME_STEP; owed -= TIME_STEP) dune.step();
      const bytes = concatBytes(dune.drain());
      if (bytes.length === 0) return;
      // Saved first, so that after a kill the vehicle is never behind what the shore has heard.
      if (stateFile) saveState(stateFile, dune.state);
      for (const socket of clients) {
        if (socket.writableLength > MAX_BACKLOG) socket.destroy();
        else socket.write(bytes);
      }
    });
    return { port };
  });
}

async function loadState(file: string | undefined): Promise<DuneState | undefined> {
  if (!file) return undefined;
  await mkdir(dirname(file), { recursive: true });
  // A power cut can leave the file empty.
  const text = await readIfExists(file);
  return text ? (JSON.parse(text) as DuneState) : undefined;
}

function saveState(file: string, state: DuneState): void {
  writeFileSync(`${file}.partial`, JSON.stringify(state));
  renameSync(`${file}.partial`, file);
}
