import { freePort } from '#runtime/system/ports';
import { at, fjord } from './campaigns.js';
import { up, writeCampaign } from './processes.js';

/** The fjord, with vehicles that report over HTTP, so that a test says exactly where they are and what they read. */
export async function upWithPlatforms(names, { env = {}, vehicle = {}, ...settings } = {}) {
  const linkPort = await freePort();
  const [template] = fjord({
    ...settings,
    vehicle: { control: 'manual', link: { type: 'http' }, ...vehicle },
  }).vehicles;
  const document = { ...fjord(settings), vehicles: names.map((name) => ({ ...template, name })) };
  const options = { env: { HALOCLINE_LINK_PORT: String(linkPort), ...env } };
  const args = [writeCampaign(document)];
  const shore = await up(args, options);
  const tokens = {};
  for (const name of names)
    tokens[name] = (await shore.api.post(`campaigns/fjord/vehicles/${name}/token`)).body.token;

  /** Tries again while the gateway is opening its links, as a platform would. */
  const report = async (name, body, token = tokens[name]) => {
    for (let attempt = 0; ; attempt++) {
      const response = await fetch(
        `http://127.0.0.1:${linkPort}/links/v1/campaigns/fjord/vehicles/${name}/report`,
        {
          method: 'POST',
          headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
          body: JSON.stringify(body),
        },
      ).catch(() => undefined);
      if (response?.ok) return response.json();
      if (attempt > 600 || response?.status === 400)
        throw new Error(`The report failed: ${await response?.text()}`);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  };
  const fix = (east, north, rest = {}) => ({
    time: new Date().toISOString(),
    ...at(east, north, settings.origin),
    depth: 0,
    ...rest,
  });
  return Object.assign(shore, {
    report,
    fix,
    moveTo: (name, east, north, rest) => report(name, { positions: [fix(east, north, rest)] }),
    restart: () => up(args, { ...options, data: shore.data, port: new URL(shore.url).port }),
  });
}
