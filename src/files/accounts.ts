// Users and groups, and home directories.
import { os } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { isMissing } from '../io/error-codes.js';
import { DISK } from '../io/place.js';
import { runProgram } from '../io/program.js';
import { readAll } from '../io/read.js';
import { resolved } from '../io/resolve.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsOf } from '../pure/parts.js';

const ID_FIELD = 2;
const HOME_FIELD = 5;

/** The fields of an account's line. Those from a directory service are in no file, and `getent` knows them. */
function* accountNamed(table: 'passwd' | 'group', name: string): Task<string[] | undefined> {
  const find = (text = ''): string[] | undefined =>
    text
      .split('\n')
      .map((line) => line.split(':'))
      .find(([first]) => first === name);
  const file = yield* attempt(readAll({ fs: DISK, path: `/etc/${table}` }), isMissing);
  const local = find(file?.toString());
  if (local || !DISK.isDisk) return local;
  return find(yield* attempt(runProgram('getent', [table, '--', name])));
}

/** As `chown` has it, digits that are nobody's name are an id. */
export function* idOf(kind: 'user' | 'group', account: number | string, path: string): Task<number> {
  if (typeof account === 'number') return account;
  const fields = yield* accountNamed(kind === 'user' ? 'passwd' : 'group', account);
  const id = fields?.[ID_FIELD] ?? account;
  if (/^\d+$/.test(id)) return Number(id);
  if (kind === 'user' && os().userInfo().username === account) return os().userInfo().uid;
  throw new PathError('ERR_INVALID_ARGUMENT', path, `there is no ${kind} ${quote(account)}`);
}

export function* homeOf(user: string | undefined): Task<string> {
  if (user === undefined) return os().homedir();
  const fields = yield* accountNamed('passwd', user);
  const home = fields?.[HOME_FIELD];
  if (home) return home;
  const current = os().userInfo();
  if (current.username === user) return current.homedir;
  throw new PathError('ERR_INVALID_PATH', `~${user}`, `there is no user ${quote(user)}`);
}

function* withHome(path: string): Task<string> {
  const [first = ''] = segmentsOf(NATIVE, path);
  if (!path.startsWith('~')) return path;
  const user = first === '~' ? undefined : first.slice(1);
  const home = yield* homeOf(user);
  return home + path.slice(first.length);
}

export function* expanded(path: string, base = '.'): Task<string> {
  return resolved(yield* withHome(path), yield* withHome(base));
}
