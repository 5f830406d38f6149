// `npm run test:watch [FILTER]`: rebuilds the code at each edit, without the declarations, and reruns the tests.
import { watch } from 'node:fs';
import { build } from 'tsdown';
import { startVitest } from 'vitest/node';
import builds from './tsdown.js';

const code = builds.filter(({ name }) => name !== 'types' && name !== 'vendor');
const rebuild = (parts) =>
  Promise.all(parts.map((part) => build({ ...part, cwd: '.', config: false, clean: false, logLevel: 'error' })));

await rebuild(builds.filter(({ name }) => name !== 'types'));
const vitest = await startVitest('test', process.argv.slice(2), {
  config: '.config/vitest.js',
  project: 'plain',
  watch: true,
});

let timer;
watch('src', { recursive: true }, () => {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    await vitest.cancelCurrentRun('keyboard-input');
    await rebuild(code).then(() => vitest.rerunFiles(vitest.state.getFilepaths()), console.error);
  }, 20);
});
