import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, copyFileSync, readFileSync, statSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pg from 'pg';
import { expect, it } from 'vitest';
import { at, fjord } from '#test/campaigns';
import { startDatabase } from '#test/database';
import { describeWith } from '#test/describe-with';
import { program } from '#test/needs';
import { afterFile, finished, halocline, launch, scratch, TOKEN } from '#test/processes';
import { sparePort } from './stack.js';

describeWith('nats-server', 'with a certificate', () =>
  describeWith('openssl', 'on every hop', () => {
    it('a reading gets from a vehicle to the map, and a server that is not vouched for is refused', async () => {
      const database = await startDatabase();
      const { folder } = database;
      const [cert, key] = ['server.crt', 'server.key'].map((name) => join(folder, name));
      const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
      const kind = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
      execFileSync(program('openssl'), ['req', '-x509', ...kind, ...subject, '-out', cert, '-keyout', key], {
        stdio: 'ignore',
      });

      const { uid, gid } = statSync(join(folder, 'postgres'));
      for (const name of ['server.crt', 'server.key']) {
        const copy = join(folder, 'postgres', name);
        copyFileSync(join(folder, name), copy);
        chownSync(copy, uid, gid);
        chmodSync(copy, 0o600);
      }
      const sql = new pg.Client(database.url);
      await sql.connect();
      afterFile(() => sql.end());
      await sql.query('ALTER SYSTEM SET ssl = on');
      await sql.query('SELECT pg_reload_conf()');

      const ports = {};
      for (const name of ['nats', 'http', 'link', 'control', 'model', 'status'])
        ports[name] = await sparePort();
      const options = [
        '-js',
        '-sd',
        folder,
        '-a',
        '127.0.0.1',
        '-p',
        ports.nats,
        '--auth',
        'bus',
        '--tls',
        '--tlscert',
        cert,
        '--tlskey',
        key,
      ];
      await launch(program('nats-server'), options).prints(/Server is ready/);
      const env = {
        DATABASE_URL: `${database.url.replace('127.0.0.1', 'localhost')}?sslmode=verify-full`,
        NATS_URL: `tls://bus@localhost:${ports.nats}`,
        NODE_EXTRA_CA_CERTS: cert,
        HALOCLINE_TLS_CERT: cert,
        HALOCLINE_TLS_KEY: key,
        HALOCLINE_ADMIN_TOKEN: TOKEN,
        HALOCLINE_SERVICE_TOKEN: 'between-services',
        HALOCLINE_PORT: ports.http,
        HALOCLINE_LINK_PORT: ports.link,
        HALOCLINE_CONTROL_RPC: `tls://localhost:${ports.control}`,
        HALOCLINE_MODEL_RPC: `tls://localhost:${ports.model}`,
        HALOCLINE_DATA: scratch(),
      };
      const serve = (service, more) =>
        halocline(['serve', service], { env: { ...env, HALOCLINE_RPC_PORT: ports[service] ?? '', ...more } });
      const services = [
        serve('control'),
        serve('model'),
        serve('gateway', { HALOCLINE_STATUS_PORT: ports.status }),
      ];
      await Promise.all(services.map((service) => service.prints(/is running/)));

      const ask = async (port, path, body, token = TOKEN) => {
        const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
        const asking = request(`https://localhost:${port}${path}`, {
          method: body ? 'POST' : 'GET',
          headers,
          ca: readFileSync(cert),
        });
        return json((await once(asking.end(JSON.stringify(body)), 'response'))[0]);
      };
      await ask(
        ports.http,
        '/api/v1/campaigns',
        fjord({ vehicle: { link: { type: 'http' } }, field: { prior: 30 } }),
      );
      const { token } = await ask(ports.http, '/api/v1/campaigns/fjord/vehicles/auv-1/token', {});
      const observations = [
        { id: '1', time: new Date().toISOString(), ...at(100, 100), depth: 0.5, values: { salinity: 26 } },
      ];
      await expect
        .poll(() =>
          ask(ports.link, '/links/v1/campaigns/fjord/vehicles/auv-1/report', { observations }, token),
        )
        .toEqual({ commands: [] });
      await expect
        .poll(async () =>
          Math.min(...(await ask(ports.http, '/api/v1/campaigns/fjord/fields/salinity')).nodes.mean),
        )
        .toBeLessThan(28);
      await expect.poll(() => ask(ports.status, '/readyz')).toEqual({ status: 'ready' });
      const { rows } = await sql.query(
        "SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE pid <> pg_backend_pid() AND backend_type = 'client backend'",
      );
      expect(rows).toEqual([{ ssl: true }]);

      expect(await finished(serve('planner', { NODE_EXTRA_CA_CERTS: '' }))).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('self-signed certificate'),
      });
    });
  }),
);
