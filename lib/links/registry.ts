import { http } from './http/kind.js';
import { imcTcp, imcUdp } from './imc/kind.js';
import { iridium } from './iridium/kind.js';
import type { LinkKind } from './link-kind.js';
import { mavlink } from './mavlink/kind.js';
import { onboard } from './onboard/kind.js';

/** Every kind of link. A new one is a folder beside these, and an entry here. */
export const LINK_KINDS: readonly LinkKind[] = [imcTcp, imcUdp, iridium, mavlink, http, onboard];
