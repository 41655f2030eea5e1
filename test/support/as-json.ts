/** As the expected values of captures are written: bytes as { hex }, and no negative zero. */
export function asJson(value) {
  return JSON.parse(
    JSON.stringify(value, (_, part) =>
      part instanceof Uint8Array ? { hex: Buffer.from(part).toString('hex') } : part,
    ),
  );
}
