import { InputError } from '#lib/core/input-error';
import { openBus } from '#runtime/journal/bus/open-bus';
import { type Environment, readEnvironment } from '#runtime/service/environment';
import { createLog } from '#runtime/service/log';
import type { Endpoint } from '#runtime/network/rpc/rpc-server';
import type { ServiceContext } from '#runtime/service/service-context';
import { type Ready, serveStatus } from '#runtime/network/status-routes';
import { lockDataDirectory } from '#runtime/system/data-directory';
import type { Teardown } from '#runtime/service/teardown';
import { readTls } from '#runtime/network/tls';
import { ChartThreads } from '#runtime/work/chartroom';
import { runUntilStopped } from './run-until-stopped.js';

type Start = (context: ServiceContext, env: Environment, teardown: Teardown) => Promise<Ready>;

function rpcEndpoint(env: Environment, usualPort: number): Endpoint {
  return { host: env.HALOCLINE_HOST, port: env.HALOCLINE_RPC_PORT ?? usualPort, tls: readTls(env) };
}

const SERVICES = {
  async control(context, env, teardown) {
    const { startControl } = await import('#services/control/main');
    const control = teardown.add(
      await startControl(context, {
        env,
        isAlone: false,
        databaseUrl: env.DATABASE_URL ?? '',
        rpc: rpcEndpoint(env, 8081),
        tokens: { admin: env.HALOCLINE_ADMIN_TOKEN },
        simulateNew: false,
      }),
    );
    await control.listen({ host: env.HALOCLINE_HOST, port: env.HALOCLINE_PORT }, 'HALOCLINE_PORT');
    return control;
  },
  async model(context, env, teardown) {
    const { startModel } = await import('#services/model/main');
    return teardown.add(await startModel(context, rpcEndpoint(env, 8082)));
  },
  async planner(context, _env, teardown) {
    const { startPlanner } = await import('#services/planner/main');
    return teardown.add(await startPlanner(context));
  },
  async gateway(context, env, teardown) {
    const { startGateway } = await import('#services/gateway/main');
    const dataDirectory = env.HALOCLINE_DATA ?? 'halocline-data/gateway';
    teardown.add(await lockDataDirectory(dataDirectory, 'HALOCLINE_DATA'));
    return teardown.add(await startGateway(context, { dataDirectory, env }));
  },
} satisfies Record<string, Start>;

export type ServiceName = keyof typeof SERVICES;

export function serve(service: ServiceName): Promise<never> {
  const env = readEnvironment();
  const needed: (keyof Environment)[] = ['NATS_URL', 'HALOCLINE_SERVICE_TOKEN'];
  const missing = needed.concat(service === 'control' ? ['DATABASE_URL'] : []).filter((name) => !env[name]);
  if (missing.length > 0) {
    throw new InputError(
      `serve ${service} needs ${missing.join(' and ')} in its environment (see docs/deployment.md). "halocline up" runs everything with no set-up.`,
    );
  }
  const log = createLog(service, { level: env.HALOCLINE_LOG_LEVEL, format: 'json' });
  return runUntilStopped(async (teardown) => {
    const context = {
      log,
      chartroom:
        service === 'control' || service === 'gateway' ? teardown.add(new ChartThreads()) : undefined,
      bus: teardown.add(
        await openBus(env.NATS_URL, env.HALOCLINE_BUS_NAME, log, env.HALOCLINE_NATS_REPLICAS),
      ),
      serviceToken: env.HALOCLINE_SERVICE_TOKEN ?? '',
      controlAddress: env.HALOCLINE_CONTROL_RPC,
      modelAddress: env.HALOCLINE_MODEL_RPC,
    };
    const running = await SERVICES[service](context, env, teardown);
    if (env.HALOCLINE_STATUS_PORT) teardown.add(await serveStatus(running, env, log));
    log.info(`${service} is running.`);
    teardown.add({ close: () => log.info(`${service} is stopping.`) });
  });
}
