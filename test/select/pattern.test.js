// The parsed form of a pattern, with the spellings of both families of systems.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { POSIX, WINDOWS } from '../../src/pure/flavour.js';
import { fixedNamesOf, parsePattern, sharedDepth, textOfPattern, withoutDotDots } from '../../src/pure/pattern.js';
import { escapeGlob } from '../../src/pure/text.js';
import { runs } from '../support/random.js';

const syntax = fc.constantFrom('glob', 'exclude');
const names = fc.array(fc.constantFrom('a', 'B c', '.h', '(g)', '[id]', '{x,y}', 'é'), { minLength: 1, maxLength: 3 });

const SYSTEMS = [
  { name: 'POSIX', flavour: POSIX, separators: ['/', '//', '/./', '/x/../'], roots: { '/app': ['/app', '//app'] } },
  {
    name: 'Windows',
    flavour: WINDOWS,
    separators: ['/', '\\', '\\\\', '\\.\\', '/./', '\\x\\..\\'],
    roots: {
      'C:\\App': ['C:\\App', 'c:/app', '\\\\?\\C:\\App', '\\App'],
      '\\\\?\\C:\\App': ['C:\\App'],
      '\\\\host\\share\\app': ['\\\\host\\share\\app', '//HOST/share/app', '\\\\?\\UNC\\host\\share\\app'],
    },
  },
];

describe.for(SYSTEMS)('$name', ({ flavour, separators, roots }) => {
  const spellings = Object.entries(roots).flatMap(([root, all]) => all.map((spelt) => ({ root, spelt })));

  test('each spelling of an absolute path gives the same names below the root', () => {
    const between = fc.array(fc.constantFrom(...separators), { minLength: 3, maxLength: 3 });
    const holds = ({ root, spelt }, inner, joints, kind, escapesWhole) => {
      const joined = (parts) => spelt + parts.map((part, index) => joints[index] + part).join('');
      const text = escapesWhole ? escapeGlob(joined(inner)) : joined(inner.map(escapeGlob));
      const patterns = parsePattern(text, kind, flavour).map(withoutDotDots);
      const found = patterns.map((pattern) => ({
        depth: sharedDepth(flavour, pattern, root),
        below: fixedNamesOf(pattern).slice(1),
      }));
      expect(found, text).toEqual([{ depth: 1, below: inner }]);
    };
    fc.assert(fc.property(fc.constantFrom(...spellings), names, between, syntax, fc.boolean(), holds), {
      seed: 45,
      numRuns: runs(1000),
    });
  });

  test('the text of a pattern parses to the same names', () => {
    const holds = (inner, kind, sign) => {
      const [pattern] = parsePattern(`${sign}./${inner.map(escapeGlob).join('/')}`, kind, flavour);
      const again = parsePattern(textOfPattern(pattern), kind, flavour);
      expect(again.map((each) => ({ isNegated: each.isNegated, names: fixedNamesOf(each) }))).toEqual([
        { isNegated: sign === '!', names: inner },
      ]);
    };
    fc.assert(fc.property(names, syntax, fc.constantFrom('', '!'), holds), { seed: 46, numRuns: runs(300) });
  });
});

test.for([
  { text: 'src\\**\\*.js', segments: [['src', '**', '*.js']] },
  { text: '.\\app\\[id]\\(g)', segments: [['app', '[id]', '(g)']] },
  { text: 'app/\\[id\\]', segments: [['app', '\\[id\\]']] },
  { text: '*\\.log', segments: [['*', '.log'], ['*\\.log']] },
])('on Windows, the exclude $text has the segments $segments', ({ text, segments }) => {
  expect(parsePattern(text, 'exclude', WINDOWS).map((pattern) => pattern.segments)).toEqual(segments);
});

test('a pattern on another drive shares nothing with the root', () => {
  const [pattern] = parsePattern('D:\\app\\x', 'exclude', WINDOWS);
  expect(sharedDepth(WINDOWS, pattern, 'C:\\app')).toBeUndefined();
});
