import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import pLimit from 'p-limit';
import { InputError } from '#lib/core/input-error';
import { PluginError, type PluginProcess } from '#lib/planning/plugins/installed';
import { readEnvironment } from '../service/environment.js';
import { errorCode } from '../system/files.js';
import { packagePath } from '../system/package-root.js';
import { sha256 } from '../system/secrets.js';
import { PluginChild, type Program } from './plugin-child.js';

const SCRIPTS = ['.mjs', '.js', '.mts', '.ts'];
/** Seconds: for a file to load, which a large library makes slow, and until an unused process is ended. */
const LOAD_LIMIT = 60;
const IDLE = 600;

/** A plug-in on disk, and its processes. Each reads the file afresh, so a mended one takes over after a failure. */
export class PluginFile {
  readonly name: string;
  private readonly program: Program;
  private readonly children = new Set<PluginChild>();
  private digest = '';

  constructor(readonly path: string) {
    this.name = basename(path);
    const isPython = extname(path) === '.py';
    if (!isPython && !SCRIPTS.includes(extname(path)))
      throw new InputError(`a plug-in's name must end in ${SCRIPTS.join(', ')} or .py.`);
    const runner = isPython
      ? [readEnvironment().HALOCLINE_PYTHON, '-u', '-B', packagePath('runtime/plugins/python/halocline.py')]
      : [process.execPath, packagePath('dist/runtime/plugins/child/main.js')];
    this.program = { command: [...runner, path], label: this.name };
  }

  version(): string {
    return `${this.name}@${this.digest}`;
  }

  open(): PluginProcess {
    const inTurn = pLimit(1);
    let child: PluginChild | undefined;
    let idle: NodeJS.Timeout | undefined;
    return {
      call: (request, seconds, answer) =>
        inTurn(async () => {
          clearTimeout(idle);
          if (!child || child.ending) await (child = this.start()).call({ call: 'load' }, LOAD_LIMIT, answer);
          const result = await child.call(request, seconds, answer);
          idle = setTimeout(() => child?.stop(), 1000 * IDLE).unref();
          return result;
        }),
      stop: () => child?.stop(),
    };
  }

  stopAll(): void {
    for (const child of this.children) child.stop();
    this.children.clear();
  }

  private start(): PluginChild {
    try {
      this.digest = sha256(readFileSync(this.path)).slice(0, 12);
    } catch (error) {
      throw new PluginError(`cannot be read (${String(errorCode(error))}). Check its path.`);
    }
    for (const child of this.children) if (child.ending) this.children.delete(child);
    const child = new PluginChild(this.program);
    this.children.add(child);
    return child;
  }
}
