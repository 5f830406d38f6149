// Optional peer dependencies. Their names are not literals to `require`, so bundlers leave them alone.
import { ownFile } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';

function missing(error: unknown, name: string, purpose: string, path: string | undefined): unknown {
  if (!hasCode(error, 'MODULE_NOT_FOUND', 'ERR_MODULE_NOT_FOUND')) return error;
  const reason = `${purpose} needs the optional package ${name}; install it with: npm install ${name}`;
  return new PathError('ERR_MISSING_DEPENDENCY', path, reason, { cause: error });
}

export function requireOptional(name: string, purpose: string, path?: string): unknown {
  const from = ownFile() ?? process.argv[1] ?? process.execPath;
  try {
    return process.getBuiltinModule('node:module').createRequire(from)(name);
  } catch (error) {
    throw missing(error, name, purpose, path);
  }
}

export async function importOptional(name: string, purpose: string): Promise<unknown> {
  try {
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ name)) as unknown;
  } catch (error) {
    throw missing(error, name, purpose, undefined);
  }
}
