const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const SEXAGESIMAL = new RegExp(
  String.raw`^([NSEW+-])?\s*${PART}(?:\s*([NSEW])\s*|\s*[°ºD:]\s*|\s+|$|(?=[NSEW]))(?:${PART}(?:\s*['′’:]\s*|\s+|$|(?=[NSEW])))?(?:${PART}\s*(?:''|′′|["″”])?)?\s*([NSEW])?$`,
);

/** Degrees written with minutes, seconds or a hemisphere: `63 26.81 N`, `N63°26.81'` or `41N8'19.83''`. */
export function parseDegrees(text: string, axis: 'lat' | 'lon'): number | undefined {
  const match: (string | undefined)[] | null = SEXAGESIMAL.exec(
    text.slice(0, 60).trim().toUpperCase().replace('−', '-'),
  );
  if (!match) return undefined;
  const signs = [match[1], match[3], match[6]].filter((sign) => sign !== undefined);
  const [sign = '+'] = signs;
  const [degrees, minutes, seconds] = [match[2], match[4], match[5]].map((part) =>
    Number(part?.replace(',', '.') ?? 0),
  );
  const isValid = (axis === 'lat' ? 'NS+-' : 'EW+-').includes(sign) && signs.length <= 1;
  if (!isValid || minutes >= 60 || seconds > 60 || (match[4] && !Number.isInteger(degrees))) return undefined;
  return ('SW-'.includes(sign) ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}
