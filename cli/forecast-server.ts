import { setTimeout as sleep } from 'node:timers/promises';
import { DecodeError } from '#lib/core/bytes/byte-reader';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { InputError, messageOf } from '#lib/core/input-error';
import { product } from '#lib/data/formats/netcdf/dataset';
import { constraintFor, decodeValues, describeDataset } from '#lib/data/formats/netcdf/opendap';
import type { Remote } from '#lib/data/formats/netcdf/remote-subset';
import { descendants, parseXml } from '#lib/data/formats/xml';

const MAX_TEXT_BYTES = 16 * 1024 * 1024;
const TRIES = 3;
const EXAMPLES =
  "Give a dataset's address, such as https://HOST/erddap/griddap/ID or https://HOST/thredds/dodsC/PATH.";

/** A gridded dataset on an ERDDAP or THREDDS server. Both speak OPeNDAP. `timeout` is in seconds, for each request. */
export async function openRemote(address: string, timeout: number): Promise<Remote & { url: string }> {
  const text = async (url: string): Promise<string> =>
    new TextDecoder().decode(await download(url, MAX_TEXT_BYTES, timeout));
  const url = await datasetUrl(address, text);
  const decoded = <Result>(decode: () => Result, cure: string): Result => {
    try {
      return decode();
    } catch (error) {
      throw error instanceof DecodeError ? new InputError(`${url}: ${error.message}. ${cure}`) : error;
    }
  };
  const [dds, das] = [await text(`${url}.dds`), await text(`${url}.das`)];
  return {
    url,
    ...decoded(() => describeDataset(dds, das), EXAMPLES),
    async fetch(variable, ranges) {
      // Doubles, and a grid's axes after them.
      const most = 16 * product(ranges.map(([, count]) => count)) + MAX_TEXT_BYTES;
      const answer = await download(`${url}.dods?${constraintFor(variable, ranges)}`, most, timeout);
      const complaint = complaintIn(answer);
      if (complaint) throw new InputError(`${url} refused the request for ${variable.name}: ${complaint}`);
      return decoded(() => decodeValues(variable, ranges, answer), 'Try again.');
    },
  };
}

/** From the address of any page about a dataset, as people copy it from their browser. */
async function datasetUrl(address: string, text: (url: string) => Promise<string>): Promise<string> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new InputError(`"${address}" is no http or https address. ${EXAMPLES}`);
  if (url.username || url.password)
    throw new InputError(
      'The address has a user name or a password, and servers that need one are not supported.',
    );
  const { origin, pathname } = url;
  if (pathname.includes('/tabledap/'))
    throw new InputError(
      `${address} is a table of readings, and no grid. Download it as .csv, and use halocline import.`,
    );
  const erddap = /^(.*)\/(?:griddap|info|wms|files)\/(?!index\.)([\w-]+)/.exec(pathname);
  if (erddap && !/\/(thredds|dodsC)\//.test(pathname)) return `${origin}${erddap[1]}/griddap/${erddap[2]}`;
  if (!/\/catalog[^/]*\.(html|xml)$|\/catalogs?\/.*\.(html|xml)$/.test(pathname)) {
    const path = pathname.replace(/\/(fileServer|dap4|ncss(\/grid)?)\//, '/dodsC/');
    return (
      origin + path.replace(/\/dataset\.(html|xml)$|\.(html|dds|das|dods|ascii|info|dmr(\.html|\.xml)?)$/, '')
    );
  }

  const listing = origin + pathname.replace(/\.html$/, '.xml');
  const catalog = parseXml(listing, await text(listing));
  const nested = (tag: string, owner = catalog): (typeof catalog)[] =>
    descendants(owner, tag).flatMap((element) => [element, ...nested(tag, element)]);
  const base = nested('service').find(({ attributes }) =>
    /^(opendap|dods)$/i.test(attributes.serviceType ?? ''),
  )?.attributes.base;
  if (base === undefined)
    throw new InputError(
      `${listing} offers no OPeNDAP service. Download the file, and name it as the prior.`,
    );
  const datasets = nested('dataset').flatMap((dataset) => {
    const path = [dataset, ...dataset.children.filter(({ tag }) => tag === 'access')]
      .map(({ attributes }) => attributes.urlPath)
      .find(Boolean);
    return path ? [{ id: dataset.attributes.ID, url: new URL(base + path, listing).href }] : [];
  });
  const wanted = url.searchParams.get('dataset');
  const found = datasets.filter(({ id }) => wanted === null || id === wanted);
  if (found.length === 1) return found[0].url;
  const some = datasets
    .slice(0, 5)
    .map((dataset) => dataset.url)
    .join(', ');
  throw new InputError(
    `${address} is a catalogue of ${datasets.length} datasets. ${some ? `Give the address of one: ${some}` : EXAMPLES}`,
  );
}

/** A busy server is tried again. */
async function download(url: string, mostBytes: number, timeout: number): Promise<Uint8Array> {
  const { host } = new URL(url);
  for (let attempt = 1; ; attempt++) {
    let fault: string;
    try {
      const response = await fetch(url, { signal: AbortSignal.timeout(1000 * timeout) });
      const body = await bodyOf(response, mostBytes);
      if (response.ok) return body;
      const { status } = response;
      const cure =
        status === 404
          ? EXAMPLES
          : status === 401 || status === 403
            ? 'Servers that need a sign-in are not supported.'
            : '';
      fault = [`${url.replace(/\?.*/, '')} answered ${status}.`, complaintIn(body), cure]
        .filter(Boolean)
        .join(' ');
      if (status < 502 && status !== 429) throw new InputError(fault);
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (error instanceof Error && error.name === 'TimeoutError')
        throw new InputError(
          `${host} did not answer within ${timeout} s. Try again later, or with a longer --timeout.`,
        );
      fault = `Cannot download from ${host}: ${messageOf(error instanceof Error ? (error.cause ?? error) : error) || 'no connection'}. Check the address and the network.`;
    }
    if (attempt === TRIES) throw new InputError(fault);
    await sleep(500 * attempt);
  }
}

async function bodyOf(response: Response, mostBytes: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > mostBytes)
      throw new InputError(`${new URL(response.url).host} sends far more than was asked for. ${EXAMPLES}`);
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

/** The message of OPeNDAP's `Error { code = 404; message = "…"; }`, made safe for a terminal. */
function complaintIn(body: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(body.subarray(0, 2000));
  const message = /^\s*Error\s*\{[^]*?message\s*=\s*"((?:[^"\\]|\\.)*)/.exec(text)?.[1];
  return message
    ?.replace(/\\(.)/g, '$1')
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, 300);
}
