/** A class A position report, laid out as ITU-R M.1371 has it. */
export function aisSentence({ mmsi, lat, lon, knots, course }) {
  // prettier-ignore
  const fields = [[1, 6], [0, 2], [mmsi, 30], [0, 12], [10 * knots, 10], [0, 1], [6e5 * lon, 28], [6e5 * lat, 27], [10 * course, 12], [511, 9], [0, 31]];
  const bits = fields
    .map(([value, width]) =>
      BigInt.asUintN(width, BigInt(Math.round(value)))
        .toString(2)
        .padStart(width, '0'),
    )
    .join('');
  const codes = bits.match(/.{6}/g).map((six) => Number.parseInt(six, 2));
  const body = `AIVDM,1,1,,A,${String.fromCharCode(...codes.map((code) => code + (code < 40 ? 48 : 56)))},0`;
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte);
  return `!${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}`;
}
