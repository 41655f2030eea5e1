// Servers from testcontainers, in the images that docker-compose.yml uses.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { afterFile } from './after-file.js';
import { ROOT } from './needs.js';

async function start(service, configure, readyLine, times) {
  const { GenericContainer, Wait } = await import('testcontainers');
  const { services } = parse(readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8'), { merge: true });
  const container = await configure(new GenericContainer(services[service].image))
    .withWaitStrategy(Wait.forLogMessage(readyLine, times))
    .start();
  let stopping;
  const stop = () => (stopping ??= container.stop());
  afterFile(stop);
  return { address: (port) => `${container.getHost()}:${container.getMappedPort(port)}`, stop };
}

export async function natsContainer(port) {
  const configure = (container) =>
    container.withCommand(['-js', '--auth', 'test']).withExposedPorts({ container: 4222, host: port });
  const { address, stop } = await start('nats-1', configure, /Server is ready/, 1);
  return { url: `nats://test@${address(4222)}`, port, stop };
}

export async function postgresContainer() {
  const password = randomUUID();
  const configure = (container) =>
    container
      .withEnvironment({ POSTGRES_USER: 'halocline', POSTGRES_PASSWORD: password })
      .withExposedPorts(5432);
  // The image starts the server once to set it up, and then again.
  const { address, stop } = await start('postgres', configure, /ready to accept connections/, 2);
  return { url: `postgresql://halocline:${password}@${address(5432)}/postgres`, stop };
}
