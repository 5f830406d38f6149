// Listing a tree: glob, walk and children.
import fc from 'fast-check';
import { oneOf, optionsFrom, selectionChoices, since312eeef, treeIn } from '../draw.js';

export const count = 400;

const segment = oneOf('*', '*', '**', '**', 'a', 'b', 'src', '*.txt', '.*', '?', '{a,b}', '[a-c]*', '@(a|src)');
const pattern = fc
  .tuple(oneOf('', '', '', './', '../tree/'), fc.array(segment, { minLength: 1, maxLength: 3 }), oneOf('', '', '', '/'))
  .map(([start, segments, end]) => start + segments.join('/') + end);
const patterns = fc.oneof(pattern, fc.tuple(pattern, pattern), fc.tuple(pattern, oneOf('!**/*.log', '!a/**', '!**/b')));

export function calls(release) {
  const type = ['file', 'directory', 'symlink'];
  const selection = since312eeef(release, { ...selectionChoices(release), type });
  const call = (method, ...parameters) =>
    fc.record({
      method: oneOf(method),
      parameters: fc.tuple(...parameters),
      async: fc.boolean(),
      tree: treeIn('tree'),
    });
  const globOptions = optionsFrom({ dot: [true], exclude: ['a', '*.log', '**/b/**'], type, ...selection }, 7);
  return fc.oneof(
    { arbitrary: call('glob', patterns, globOptions), weight: 5 },
    call('walk', optionsFrom({ maxDepth: [1, 2], followSymlinks: [true], ...selection })),
    call('children', ...since312eeef(release, [optionsFrom(selection)])),
  );
}

export async function perform({ method, parameters, from = 'tree' }, { Path, on }) {
  const paths = [];
  for await (const path of await on(Path.of(from))[method](...parameters)) paths.push(path);
  return paths;
}
