/** How a kind of vehicle moves. Lengths are metres, and speeds metres a second. */
export interface Hull {
  /** It follows its legs exactly, ramps included, and turns on the spot, as in the papers' studies. */
  isIdeal: boolean;
  /** Of its tightest turn. */
  turnRadius: number;
  /** The runs in which the rudder and the fins take effect. */
  rudderLag: number;
  finLag: number;
  /** Of the motor's setting, each second. */
  acceleration: number;
  /** Its speed for each unit of that setting. */
  overdrive: number;
  /** How fast a shortfall in speed raises that setting, each second. It builds up during the start, and overshoots. */
  trimRate: number;
  /** The share of its speed that the tightest turn costs. */
  turnLoss: number;
  /** With the motor off. */
  floatRate: number;
  /** A leg counts as done this many seconds short of its end. */
  arrivalTime: number;
  /** Led one target at a time, it is given the next when it is this close. */
  leadRadius: number;
  /** So led, it keeps to no line, and makes straight for its target from wherever it is. */
  isPursuing: boolean;
  /** It lies still within this of its station, and comes back from further off. */
  holdRadius: number;
  /** How far the real vehicle may be from where this account puts it. */
  slack: number;
}

/** An LAUV under DUNE's stock settings, fitted to that software's own simulator. */
export const LAUV: Hull = {
  isIdeal: false,
  turnRadius: 3.95,
  rudderLag: 0.8,
  finLag: 3.45,
  acceleration: 0.0816,
  overdrive: 1.19,
  trimRate: 0.025,
  turnLoss: 0.185,
  floatRate: 0.053,
  arrivalTime: 5.08,
  leadRadius: 15,
  isPursuing: false,
  holdRadius: 10,
  slack: 2,
};

/** A small motor boat under ArduRover, fitted to that firmware's own simulator. */
export const BOAT: Hull = {
  isIdeal: false,
  turnRadius: 1.7,
  rudderLag: 0.5,
  finLag: 1,
  acceleration: 1,
  overdrive: 1,
  trimRate: 0,
  turnLoss: 0,
  floatRate: 0,
  arrivalTime: 1.7,
  leadRadius: 5,
  isPursuing: true,
  holdRadius: 4,
  slack: 2,
};

export const IDEAL: Hull = {
  ...BOAT,
  isIdeal: true,
  turnRadius: 0,
  arrivalTime: 0,
  leadRadius: 0,
  holdRadius: 0,
  slack: 0,
};

/** How far a turn can take it off its legs. */
export function swingOf({ turnRadius, slack }: Hull): number {
  return 2 * turnRadius + slack;
}
