import type { Worker, WorkerOptions } from 'node:worker_threads';
import { fs, nodePath, ownFile, threads } from '../builtins.js';

/**
 * Starts one of the package's thread scripts. It never keeps the process alive. The result is `undefined` where no
 * thread can be had: in a bundle, which leaves the script behind, or under Node's permission model.
 */
export function startThread(script: string, options: WorkerOptions): Worker | undefined {
  try {
    const file = nodePath.join(ownFile() ?? '', '..', script);
    if (!nodePath.isAbsolute(file) || !fs.existsSync(file)) return undefined;
    // The program's loaders and `--input-type` would slow or break the script, but its permissions must carry over.
    const execArgv = 'permission' in process ? undefined : [];
    const worker = new (threads().Worker)(file, { ...options, execArgv });
    // A worker that fails is noticed by its exit, and its files go back to their owner.
    worker.on('error', () => undefined);
    worker.unref();
    return worker;
  } catch {
    return undefined;
  }
}
