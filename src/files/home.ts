// Home directories.
import { os } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { isMissing } from '../io/error-codes.js';
import { DISK } from '../io/place.js';
import { readAll } from '../io/read.js';
import { resolved } from '../io/resolve.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsOf } from '../pure/parts.js';

export function* homeOf(user: string | undefined): Task<string> {
  if (user === undefined) return os().homedir();
  const table = yield* attempt(readAll({ fs: DISK, path: '/etc/passwd' }), isMissing);
  const rows = (table?.toString() ?? '').split('\n').map((line) => line.split(':'));
  const home = rows.find(([name]) => name === user)?.[5];
  if (home) return home;
  const current = os().userInfo();
  if (current.username === user) return current.homedir;
  throw new PathError('ERR_INVALID_PATH', `~${user}`, `there is no user ${quote(user)} in /etc/passwd`);
}

function* withHome(path: string): Task<string> {
  const [first = ''] = segmentsOf(NATIVE, path);
  if (!path.startsWith('~')) return path;
  return (yield* homeOf(first.slice(1) || undefined)) + path.slice(first.length);
}

export function* expanded(path: string, base = '.'): Task<string> {
  return resolved(yield* withHome(path), yield* withHome(base));
}
