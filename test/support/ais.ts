/** A position report of class A (types 1 to 3) or B (18 and 19), laid out as ITU-R M.1371 has it. */
export function aisSentence({ mmsi, lat, lon, knots, course, heading = 511, type = 1, talker = 'AIVDM' }) {
  // prettier-ignore
  const fields = [[type, 6], [0, 2], [mmsi, 30], [0, type < 18 ? 12 : 8], [10 * knots, 10], [0, 1], [6e5 * lon, 28], [6e5 * lat, 27], [10 * course, 12], [heading, 9], [0, { 18: 35, 19: 179 }[type] ?? 31]];
  const bits = fields
    .map(([value, width]) =>
      BigInt.asUintN(width, BigInt(Math.round(value)))
        .toString(2)
        .padStart(width, '0'),
    )
    .join('');
  const codes = bits.match(/.{6}/g).map((six) => Number.parseInt(six, 2));
  const body = `${talker},1,1,,A,${String.fromCharCode(...codes.map((code) => code + (code < 40 ? 48 : 56)))},0`;
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte);
  return `!${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}`;
}
