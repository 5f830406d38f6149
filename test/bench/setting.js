// The benchmark's arguments, its scratch directory, and the commands that its rows share.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { quoted, timed } from './measure.js';

export const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '7' },
    scratch: { type: 'string', default: fs.existsSync('/dev/shm') ? '/dev/shm' : os.tmpdir() },
    cold: { type: 'boolean' },
  },
});
assert.equal(
  positionals.length,
  1,
  'usage: npm run bench -- DIR [--only REGEXP] [--rounds N] [--scratch DIR] [--cold]',
);
export const tree = resolve(process.env.INIT_CWD ?? '.', positionals[0]);
export const part = fs.existsSync(join(tree, 'drivers')) ? join(tree, 'drivers') : tree;
export const scratch = fs.mkdtempSync(join(values.scratch, 'pathsum-bench-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true })).on('SIGINT', () => process.exit(130));

export const cores = os.availableParallelism();
export const node = quoted(process.execPath);
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const commandFor = (script, words) => [node, ...[beside(script), ...words].map(quoted)].join(' ');
export const program = (...words) => commandFor('programs.js', words);
export const floor = (...words) => commandFor('floors.js', words);
export const openssl = (directory, each) =>
  `find ${quoted(directory)} -type f -print0 | xargs -0 -P${cores} -n${each} openssl dgst -sha256`;
export const [copy, cache] = [join(scratch, 'copy'), join(scratch, 'cache')];
export const rsync = (flags) => `rsync ${flags} ${quoted(`${tree}/`)} ${quoted(copy)}`;
export const removeCopy = () => timed(`rm -rf ${quoted(copy)}`);
export const makeCopy = () => timed(rsync('-a'));
export const copyIsEqual = () => timed(`diff -r --no-dereference ${quoted(tree)} ${quoted(copy)}`);
export const same = (ours, theirs) => assert.equal(ours, theirs);
export const didNothing = (ours, theirs) => assert.deepEqual([ours, theirs], ['0 0 0\n', '']);

/** Processes that share a pipe mix their lines, so the check runs openssl once more, alone. */
export const agreesWithOpenssl = (directory) => (ours) => {
  const list = `cd ${quoted(directory)} && find . -type f -printf '%P\\0' | LC_ALL=C sort -z | xargs -0r openssl dgst -sha256 -r`;
  same(
    ours.trim(),
    createHash('sha256')
      .update(timed(list).output.replace(/^(\w+) \*/gm, '$1  '))
      .digest('hex'),
  );
};

export function fiveProcesses(name, code) {
  fs.writeFileSync(join(scratch, name), code);
  return `for round in 1 2 3 4 5; do ${node} ${quoted(join(scratch, name))}; done`;
}

export const importingFsExtra = () => fiveProcesses('peer.mjs', `import '${import.meta.resolve('fs-extra')}';`);

export function makeFiles(name, count, contents) {
  for (let index = 0; index < count; index++) {
    const directory = count > 1000 ? join(scratch, name, String(index % (count / 1000))) : join(scratch, name);
    if (index < 1000) fs.mkdirSync(directory, { recursive: true });
    fs.writeFileSync(join(directory, `file${index}.txt`), contents(index));
  }
  return join(scratch, name);
}
