import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { expect, it } from 'vitest';
import { environmentSchema } from '#runtime/service/environment';
import { describeWith } from '#test/describe-with';
import { program, ROOT } from '#test/needs';
import { scratch } from '#test/processes';

const run = (command, args, env) =>
  JSON.parse(
    execFileSync(program(command), args, { cwd: ROOT, env: { HOME: scratch(), ...env }, stdio: 'pipe' }),
  );
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

it('all that a user installs runs on the oldest Node that we name, and on the one in the image', () => {
  const { packages } = JSON.parse(read('package-lock.json'));
  const images = [...read('infra/Dockerfile').matchAll(/^FROM node:(\d+)/gm)].map(
    ([, major]) => `${major}.99.0`,
  );
  const versions = [semver.minVersion(packages[''].engines.node).version, ...images];
  const misfits = Object.entries(packages).filter(
    ([, { engines, dev, devOptional }]) =>
      !dev && !devOptional && versions.some((version) => !semver.satisfies(version, engines?.node ?? '*')),
  );
  expect([versions.length, misfits.map(([name]) => name)]).toEqual([3, []]);
});

describeWith('docker-compose', 'a current Compose', () => {
  const servicesWith = (...lines) => {
    const file = join(scratch(), '.env');
    execFileSync(join(ROOT, 'infra/make-secrets.sh'), [file]);
    appendFileSync(file, lines.join('\n'));
    return run('docker-compose', ['--env-file', file, '--profile', '*', 'config', '--format', 'json'])
      .services;
  };
  const portsOf = ({ ports }) =>
    ports.map((port) => `${port.host_ip ?? '*'}:${port.published ?? 'any'} ${port.target}/${port.protocol}`);

  it('publishes only on loopback until it is told otherwise, and passes on the settings of every link', () => {
    const services = servicesWith();
    expect(portsOf(services.proxy)[0]).toBe('127.0.0.1:8443 8443/tcp');
    for (const { host_ip } of Object.values(services).flatMap(({ ports = [] }) => ports))
      expect(host_ip).toBe('127.0.0.1');
    const ofLinks = Object.keys(environmentSchema.shape).filter((name) =>
      /ROCKBLOCK|CLOUDLOOP|DIRECTIP|MAVLINK/.test(name),
    );
    expect(Object.keys(services['gateway-2'].environment)).toEqual(expect.arrayContaining(ofLinks));
  });

  it('takes the settings of a public site, DirectIP, AIS and files', () => {
    const services = servicesWith(
      ...['HALOCLINE_PUBLISH=443', 'HALOCLINE_PUBLISH_HTTP=80', 'HALOCLINE_FILES=/srv/halocline'],
      ...['HALOCLINE_PUBLISH_DIRECTIP_1=10800', 'HALOCLINE_PUBLISH_AIS_1=10.8.0.1:10110'],
    );
    expect(portsOf(services.proxy)).toEqual(['*:443 8443/tcp', '*:80 8880/tcp']);
    expect(portsOf(services['gateway-1'])).toEqual(['*:10800 10800/tcp', '10.8.0.1:10110 10110/udp']);
    for (const name of ['control-1', 'control-2', 'gateway-1', 'gateway-2'])
      expect(services[name].volumes.at(-1)).toMatchObject({
        source: '/srv/halocline',
        target: '/files',
        read_only: true,
      });
  });

  describeWith('caddy', 'and Caddy', () => {
    // It only reads the file here: run, it would call a public authority.
    it('agree on the ports at which a certificate is proved', () => {
      const { proxy } = servicesWith(
        'HALOCLINE_SITE=fleet.example',
        'HALOCLINE_ISSUER=skipper@fleet.example',
      );
      const { apps } = run('caddy', ['adapt', '--config', 'infra/Caddyfile'], {
        ...proxy.environment,
        XDG_DATA_HOME: '',
        XDG_CONFIG_HOME: '',
      });
      expect([apps.http.https_port, apps.http.http_port]).toEqual(proxy.ports.map(({ target }) => target));
      expect(apps.tls.automation.policies[0].issuers[0]).toMatchObject({
        module: 'acme',
        email: 'skipper@fleet.example',
      });
    });
  });
});
