/** Whose data a file holds, and when it was made. */
export interface Provenance {
  campaign: string;
  description: string | undefined;
  /** The campaign's own, such as creator_name and license. */
  attributes: Record<string, string>;
  created: number;
  /** The request that made it. */
  query: string;
  /** It is of a rehearsal. */
  isSimulated: boolean;
  /** Its map of the seabed is reduced to a datum. */
  hasWaterLevel: boolean;
  /** Of its vehicles, by name: auv or asv. */
  kinds: Map<string, string>;
}

export const SIMULATED = 'Simulated data from a rehearsal. It was not measured in the sea.';

export function marked(title: string, { isSimulated }: Pick<Provenance, 'isSimulated'>): string {
  return isSimulated ? `SIMULATED: ${title}` : title;
}
