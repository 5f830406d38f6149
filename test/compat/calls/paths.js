// The methods that look at a path's text alone, in both flavours.
import fc from 'fast-check';
import { oneOf, since312eeef } from '../draw.js';

export const count = 3000;

const roots = oneOf('', '', '', '/', '/', './', '//', 'C:', 'C:\\', '\\\\host\\share\\');
const names = oneOf('a', 'b', 'B', '.', '..', '.env', 'a.txt', 'x.tar.gz', 'é f', 'end.', "it's", '[1]');
const path = fc
  .tuple(roots, fc.array(names, { minLength: 1, maxLength: 4 }), oneOf('/', '/', '//', '\\'), oneOf('', '', '/'))
  .map(([root, parts, separator, end]) => root + parts.join(separator) + end);

const WITHOUT_ARGUMENTS = `ascend basename clean descend dirname drive driveNumber ext exts isAbsolute isHidden isRelative
  isRoot isUnc parent path root segments stem toJSON toPosix toString undecorate up withoutExt withoutTrailingSlash`;

const member = (names, ...parameters) => fc.record({ member: oneOf(...names), parameters: fc.tuple(...parameters) });

export function calls(release) {
  const members = fc.oneof(
    { arbitrary: member(WITHOUT_ARGUMENTS.split(/\s+/)), weight: 8 },
    { arbitrary: member(['compare', 'equals', 'isInside', 'join', 'relativeTo', 'safeJoin'], path), weight: 5 },
    member(['addExt', 'withExt'], oneOf('.md', 'md', '', '.a.b')),
    member(['withName', 'withStem'], names),
    member(['up', 'slice'], fc.integer({ min: -2, max: 4 })),
    member(['matches'], oneOf('*.txt', '**/*.txt', 'a/**', '**/{a,b}', '*', '**/[a-b]')),
    member(['replace'], oneOf('a', '.txt'), oneOf('', 'z')),
    member(['clean'], fc.record({ keepDotDot: fc.boolean() })),
    ...since312eeef(release, [
      member(['with'], oneOf({ ext: '.md' }, { dir: 'out', stem: 'z' })),
      member(['shellQuote']),
    ]),
  );
  return fc
    .tuple(oneOf('native', 'posix', 'win32'), path, members)
    .map(([flavour, path, use]) => ({ flavour, path, ...use }));
}

export function perform({ flavour, path, member, parameters }, { Path }) {
  const subject = (flavour === 'native' ? Path : Path[flavour]).of(path);
  return typeof subject[member] === 'function' ? subject[member](...parameters) : subject[member];
}
