/** The two parsers that need no network. The published types are of an older version. */
declare module 'shpjs' {
  /** GeoJSON geometries, or null for an empty shape. */
  export function parseShp(bytes: Uint8Array): unknown[];
  export function parseDbf(bytes: Uint8Array, encoding?: string): Record<string, unknown>[];
}
