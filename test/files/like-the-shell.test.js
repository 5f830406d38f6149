// Random calls beside cp, mv, rm, touch and >>. We give their result, or refuse with nothing changed. The differences
// that are meant are the table in docs/paths.md, and each has its line here.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import fc from 'fast-check';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { needsLinux, sh } from '../support/programs.js';
import { runs, trees } from '../support/random.js';
import { APIS, DIRECTORY, elsewhere, link, plant, scratch } from '../support/trees.js';

const tree = trees(
  ['a', 'b', 'c'],
  ['one', 'two', 'twin', 'twin', 'fifo', DIRECTORY, link('a'), link('../b'), link('gone')],
  { size: 7 },
);
const operand = fc.tuple(
  fc.constantFrom('a', 'b', 'c', 'a/a', 'a/b', 'b/a', 'b/c', 'new', 'new/x'),
  fc.constantFrom('', '', '', '/'),
);
const call = fc.record({ from: operand, to: operand, readOnly: fc.constantFrom('', '', '', 'a', 'b', 'a/b') });

function build(root, contents, readOnly) {
  plant(root, contents);
  const having = (text) => Object.keys(contents).filter((path) => contents[path] === text);
  const script = [
    ...having('twin')
      .slice(1)
      .map((path) => `ln -f ${having('twin')[0]} ${path}`),
    ...having('fifo').map((path) => `rm ${path}; mkfifo ${path}`),
    'find . -exec touch -hd @1000 {} +',
    `if [ -d '${readOnly}' ] && [ ! -L '${readOnly}' ]; then chmod 555 ./${readOnly}; fi`,
  ];
  sh(script.join('\n'), root);
}

/** What is compared: all but the times of directories, and of a copy the count of hard links. */
function facts(root, withLinks, path = '') {
  return fs
    .readdirSync(root + path)
    .sort()
    .flatMap((name) => {
      const own = `${path}/${name}`;
      const stats = fs.lstatSync(root + own);
      if (stats.isDirectory()) return [`${own}/ ${stats.mode}`, ...facts(root, withLinks, own)];
      const content = stats.isFile()
        ? fs.readFileSync(root + own)
        : stats.isSymbolicLink()
          ? fs.readlinkSync(root + own)
          : '';
      return `${own} ${stats.mode} ${content} ${stats.mtimeMs < 2e6 ? 'old' : 'new'} ${withLinks ? stats.nlink : ''}`;
    });
}

const isLink = (path) => fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
const COMMANDS = {
  // A copy replaces a file and does not write through it, and directories that are there keep their permissions.
  copy: {
    shell: 'cp -aT --no-preserve=links --remove-destination "$0" "$1"',
    ours: (from, to) => from.copyTo(to, { overwrite: true }),
  },
  move: { shell: 'mv -fT "$0" "$1"', ours: (from, to) => from.moveTo(to, { overwrite: true }) },
  'move across devices': { shell: 'mv -fT "$0" "$1"', ours: (from, to) => from.moveTo(to, { overwrite: true }) },
  remove: { shell: 'rm -rf "$0"', ours: (from) => from.remove() },
  touch: { shell: 'touch "$0"', ours: (from) => from.touch() },
  append: { shell: 'printf more >> "$0"', ours: (from) => from.append('more') },
};

test.for(Object.keys(COMMANDS).flatMap((verb) => APIS.map((api) => ({ verb, ...api }))))(
  '$verb, $name',
  async ({ verb, on, name }, context) => {
    needsLinux(context);
    const [near, far] = [scratch(), elsewhere()];
    const crosses = verb === 'move across devices';
    const outcomes = new Set();
    let count = 0;
    const agrees = async (contents, { from, to, readOnly }) => {
      const [ours, theirs] = ['ours', 'theirs'].map((side) => {
        const roots = (crosses ? [near, far] : [near]).map((top) => `${top}/${count}${side}/x/y`);
        for (const root of roots) build(root, contents, readOnly);
        const look = () => roots.map((root) => facts(`${root}/..`, verb !== 'copy'));
        return { from: `${roots[0]}/${from[0]}`, to: `${roots.at(-1)}/${to[0]}`, look };
      });
      count++;
      const statOf = (path) => Path.of(path).parent.isDirectory() && fs.lstatSync(path, { throwIfNoEntry: false });
      const safely = (ask) => {
        try {
          return ask();
        } catch {
          return undefined;
        }
      };
      if (verb === 'append' && safely(() => fs.statSync(ours.from).isFIFO())) return;
      const replacesTree =
        verb.startsWith('move') && safely(() => statOf(ours.to).isDirectory() && statOf(ours.from).isDirectory());
      const modesStay = verb === 'copy' && readOnly !== '' && safely(() => statOf(ours.to).isDirectory());
      const before = ours.look();
      const error = await Promise.resolve()
        .then(() => COMMANDS[verb].ours(on(Path.of(ours.from + from[1])), ours.to + to[1]))
        .then(
          () => undefined,
          (thrown) => thrown,
        );
      outcomes.add(!error);
      expect(JSON.stringify(ours.look())).not.toContain('.pathsum-');
      if (error && JSON.stringify(ours.look()) === JSON.stringify(before)) return;
      // A trailing slash never makes us follow a link.
      const written = (path, slash) =>
        verb === 'touch' || verb === 'append' || !safely(() => isLink(path)) ? path + slash : path;
      // A tree that is moved replaces the one that is there, and our own read-only directories are no obstacle then.
      if (replacesTree && !error) sh(`chmod -R u+w ${theirs.to}; rm -rf ${theirs.to}`);
      const { status } = spawnSync('sh', [
        '-c',
        COMMANDS[verb].shell,
        written(theirs.from, from[1]),
        written(theirs.to, to[1]),
      ]);
      if (modesStay || (crosses && readOnly !== '' && status !== 0 && !error)) return;
      expect(ours.look(), String(error)).toEqual(theirs.look());
      if (!error) expect(status).toBe(0);
    };
    await fc.assert(fc.asyncProperty(tree, call, agrees), {
      seed: name === 'sync' ? 21 : 22,
      // With fewer cases, a verb may meet none that succeeds.
      numRuns: Math.max(26, runs(26)),
      endOnFailure: true,
    });
    expect(outcomes).toContain(true);
  },
);
