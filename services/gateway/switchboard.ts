import { setTimeout as sleep } from 'node:timers/promises';
import { Conflict } from '#lib/core/refusals';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { Leases } from '#runtime/journal/leases/leases';
import type { Closable } from '#runtime/service/teardown';
import { Unavailable } from '#runtime/service/unavailable';
import type { Station } from './station.js';

/** A vehicle that the gateways look after. */
export interface Extension {
  campaign: string;
  state: VehicleState;
  /** Of its modem. A rehearsal has none, and so never gets real traffic. */
  imei: string | undefined;
  /** Set while this gateway holds its links. */
  station?: Station;
}

/** Milliseconds for which a call waits while its vehicle passes from one gateway to another. */
const PATIENCE = 3000;

export function leaseName(campaign: string, vehicle: string): string {
  return `${campaign}/${vehicle}`;
}

/** Finds the vehicle that an incoming call is about, and the gateway that holds it. */
export class Switchboard {
  private readonly extensions = new Map<string, Extension>();
  /** Whether a campaign's vehicles, or any campaign's, may be missing here only for now. */
  isLoading: (campaign?: string) => boolean = () => true;

  constructor(private readonly leases: Pick<Leases, 'peerHolding'>) {}

  get all(): Extension[] {
    return [...this.extensions.values()];
  }

  add(extension: Extension): Closable {
    const name = leaseName(extension.campaign, extension.state.name);
    this.extensions.set(name, extension);
    return { close: () => void this.extensions.delete(name) };
  }

  find(campaign: string, vehicle: string): Extension | undefined {
    return this.extensions.get(leaseName(campaign, vehicle));
  }

  /** The same vehicle in the campaign that holds it. */
  holding(extension: Extension): Extension {
    const { holder } = extension.state;
    return (holder && this.find(holder.campaign, holder.vehicle)) ?? extension;
  }

  /** The vehicle's station here, or else the address of the gateway that has it. */
  async reach({ campaign, state: { name, isHeld } }: Extension): Promise<Station | string> {
    if (!isHeld)
      throw new Conflict(
        `The campaign ${campaign} does not hold ${name}. Keep the data, and ask an operator.`,
      );
    for (const end = performance.now() + PATIENCE; performance.now() < end; await sleep(50)) {
      const holder = this.find(campaign, name)?.station ?? this.leases.peerHolding(leaseName(campaign, name));
      if (holder) return holder;
    }
    throw new Unavailable(`No gateway holds the links of ${name} just now. Try again shortly.`);
  }
}
