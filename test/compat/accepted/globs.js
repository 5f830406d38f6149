const patternsOf = (call) => (call.method === 'glob' ? [call.parameters[0]].flat() : []);
const pathsOf = (outcome) => (outcome.value ?? []).map((path) => path.$path);
const onlyIn = (outcome, other) => pathsOf(outcome).filter((path) => !pathsOf(other).includes(path));

export const accepted = [
  {
    reason: 'A pattern that climbs is no cycle of links.',
    matches: ({ call, before, after }) =>
      patternsOf(call).some((pattern) => pattern.startsWith('../')) &&
      before.error?.message.startsWith("'tree/../tree': leads back") &&
      after.error?.message !== before.error.message,
  },
  {
    reason: 'An exception that matches a directory leaves out all that is in it. d4287a1 still listed its entries.',
    matches: ({ release, call, before, after }) =>
      release === 'd4287a1' &&
      patternsOf(call).some((pattern) => pattern.startsWith('!')) &&
      after.value !== undefined &&
      onlyIn(after, before).length === 0 &&
      onlyIn(before, after).every((path) => /\/(b|c\.log)\//.test(path)),
  },
  {
    reason: '`src/**/` lists `src` itself too, as bash does.',
    matches: ({ release, call, before, after }) =>
      release === 'd4287a1' &&
      patternsOf(call).some((pattern) => pattern.endsWith('/**/')) &&
      after.value !== undefined &&
      onlyIn(before, after).length === 0,
  },
];
