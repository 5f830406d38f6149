// Runs a test file as a user other than root, with its trees on a second device.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { beforeAll, beforeEach } from 'vitest';
import { NOBODY, PACKAGE, requires } from './programs.js';

const reachable = spawnSync(process.execPath, [`${PACKAGE}dist/index.js`], { uid: NOBODY, gid: NOBODY }).status === 0;

beforeAll(() => {
  if (!reachable) return;
  if (existsSync('/dev/shm')) process.env.TMPDIR = '/dev/shm';
  process.setgroups([]);
  process.setgid(NOBODY);
  process.setuid(NOBODY);
  process.env.HOME = process.getBuiltinModule('node:os').userInfo().homedir;
});

beforeEach((context) => requires(context, reachable, 'other users cannot run Node on this checkout'));
