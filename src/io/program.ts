import type { ExecFileOptionsWithStringEncoding as Options } from 'node:child_process';
import { childProcess } from '../builtins.js';
import { perform, type Task } from './task.js';

/** The output of a program of the system, for the few things that Node has no call for. */
export function runProgram(file: string, words: string[], more: Partial<Options> = {}): Task<string> {
  const options: Options = { encoding: 'utf8', windowsHide: true, ...more };
  return perform({
    sync: () =>
      childProcess().execFileSync(file, words, { ...options, encoding: options.encoding ?? 'utf8', stdio: 'pipe' }),
    async: () =>
      new Promise((resolve, reject) => {
        childProcess().execFile(file, words, options, (error: Error | null, output) =>
          error ? reject(error) : resolve(output),
        );
      }),
  });
}
