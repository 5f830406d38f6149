// The long run: `npm run test:long`, or some of its parts, as in `npm run test:long -- ntfs overlay`. Words after a second
// `--` go to vitest, such as a file's name. All parts but `all` need Linux, most need root, and `node` micromamba.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
const { DISKS } = require('../support/disks/disks.cjs');

const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));
/** The models lie on tmpfs, where the suites take half the time. */
const IN_MEMORY = '/dev/shm';

const given = process.argv.slice(2);
const divider = given.includes('--') ? given.indexOf('--') : given.length;
const namedParts = given.slice(0, divider);
const vitestWords = given.slice(divider + 1);

function passes([command, ...words], variables) {
  const { status } = spawnSync(command, words, {
    cwd: PACKAGE,
    stdio: 'inherit',
    env: { ...process.env, ...variables },
  });
  return status === 0;
}

/** The command that runs a project of .config/vitest.js. */
function vitest(project, node = process.execPath) {
  const words = ['run', '--config', '.config/vitest.js', '--project', project];
  return [node, 'node_modules/vitest/vitest.mjs', ...words, ...vitestWords];
}

function onModel(name, directory) {
  const root = `${directory}/disk`;
  fs.mkdirSync(root);
  return passes(vitest('disk'), {
    NODE_OPTIONS: `--require ${JSON.stringify(require.resolve('../support/disks/preload.cjs'))}`,
    PATHSUM_DISK: name,
    PATHSUM_DISK_ROOT: root,
    TMPDIR: root,
  });
}

/** The mount ends with its namespace. */
function onBindMount(directory) {
  const script = 'mkdir "$0/real" "$0/shown" && mount --bind "$0/real" "$0/shown" && TMPDIR="$0/shown" exec "$@"';
  return passes(['unshare', '--mount', 'sh', '-c', script, directory, ...vitest('disk')]);
}

function onNewestNode(directory) {
  const prefix = `${directory}/node`;
  const install = ['micromamba', 'create', '-yq', '-p', prefix, '--override-channels', '-c', 'conda-forge', 'nodejs'];
  const isInstalled = passes(install, { MAMBA_ROOT_PREFIX: `${directory}/mamba` });
  if (!isInstalled) return false;
  // Only Node itself goes on the PATH. Its dependencies bring programs that would hide those of the system.
  fs.mkdirSync(`${directory}/bin`);
  const node = `${directory}/bin/node`;
  fs.symlinkSync(`${prefix}/bin/node`, node);
  console.log(`Node ${execFileSync(node, ['--version'])}`);
  return passes(vitest('plain', node), { PATH: `${directory}/bin:${process.env.PATH}` });
}

/** Each part is given a temporary directory, and says whether it passed. */
const PARTS = {
  all: () => passes(vitest('plain')),
  user: () => passes(vitest('user')),
  ...Object.fromEntries(Object.keys(DISKS).map((name) => [name, (directory) => onModel(name, directory)])),
  bind: onBindMount,
  overlay: () => passes(vitest('overlay')),
  node: onNewestNode,
};

const unknown = namedParts.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`there is no part '${unknown}'; the parts are: ${Object.keys(PARTS).join(', ')}`);

const summary = [];
for (const name of namedParts.length > 0 ? namedParts : Object.keys(PARTS)) {
  console.log(`\n== ${name}`);
  const began = Date.now();
  const parent = Object.hasOwn(DISKS, name) ? IN_MEMORY : tmpdir();
  const directory = fs.realpathSync(fs.mkdtempSync(`${parent}/pathsum-long-`));
  // Some tests go on as another user.
  fs.chmodSync(directory, 0o755);
  try {
    const hasPassed = PARTS[name](directory);
    if (!hasPassed) process.exitCode = 1;
    summary.push(`${name}: ${hasPassed ? 'passed' : 'FAILED'} in ${Math.round((Date.now() - began) / 1000)} s`);
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
}
console.log(`\n${summary.join('\n')}`);
