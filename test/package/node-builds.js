// Other versions of Node, and Node for Windows, as conda-forge builds them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { needs } from '../support/programs.js';
import { run } from './install.js';

const { top } = inject('installed');

/** Installs once for the whole suite, and keeps even the downloads in the suite's directory. */
function prefixWith(context, name, ...words) {
  needs(context, 'micromamba');
  const prefix = join(top, name);
  if (!existsSync(prefix)) {
    run(top, ['micromamba', 'create', '-y', '-p', prefix, '--override-channels', '-c', 'conda-forge', ...words], {
      MAMBA_ROOT_PREFIX: join(top, 'mamba'),
    });
  }
  return prefix;
}

export const nodeOf = (context, major) => join(prefixWith(context, `node${major}`, `nodejs=${major}`), 'bin/node');

export const windowsNodeOf = (context, major) =>
  join(prefixWith(context, `windows${major}`, '--platform', 'win-64', `nodejs=${major}`), 'node.exe');
