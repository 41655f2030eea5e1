import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { HttpLink } from '#lib/links/http-link';
import type { IridiumLink, SatelliteMessage } from '#lib/links/iridium-link';
import type { OnboardLink } from '#lib/links/onboard-link';
import { isSameSecret, sha256 } from '#runtime/secrets';
import type { Closable } from '#runtime/teardown';

/** A vehicle, with those of its links on which it calls us. */
export interface Extension {
  campaign: string;
  state: VehicleState;
  /** Accepted beside the journal's, for a simulated agent. */
  rehearsalToken: string | undefined;
  iridium?: IridiumLink;
  http?: HttpLink;
  onboard?: OnboardLink;
  /** Resolves once everything reported is on disk, and the commands that are due have been handed to their links. */
  settle: () => Promise<void>;
}

/** Finds the vehicle that an incoming call is from. */
export class Switchboard {
  private readonly extensions = new Set<Extension>();

  add(extension: Extension): Closable {
    this.extensions.add(extension);
    return { close: () => void this.extensions.delete(extension) };
  }

  /** Undefined alike for a wrong token and an unknown vehicle. */
  authenticate(campaign: string, vehicle: string, token: string): Extension | undefined {
    const extension = [...this.extensions].find(
      (known) => known.campaign === campaign && known.state.name === vehicle,
    );
    const isRehearsed =
      extension?.rehearsalToken !== undefined && isSameSecret(extension.rehearsalToken, token);
    return extension && (isRehearsed || isSameSecret(extension.state.token, sha256(token)))
      ? extension
      : undefined;
  }

  /** Resolves once the message is on disk, or to false if no vehicle has its modem. A rehearsal never gets real traffic. */
  async deliver(message: SatelliteMessage): Promise<boolean> {
    const owners = [...this.extensions].filter(
      ({ iridium, rehearsalToken }) => iridium?.imei === message.imei && !rehearsalToken,
    );
    for (const { iridium } of owners) iridium?.receive(message);
    await Promise.all(owners.map(({ settle }) => settle()));
    return owners.length > 0;
  }
}
