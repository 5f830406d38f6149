const isRewrite = ({ call }, ...changes) => call.method === 'rewriteJson' && changes.includes(call.parameters[0]);
const textOf = ({ call, after }) => JSON.stringify(after.tree[call.path]);

export const accepted = [
  {
    reason: 'A function that changes its argument and returns the result of `splice` keeps the rest of the file.',
    matches: (difference) => isRewrite(difference, 'splice') && textOf(difference).includes('name'),
  },
  {
    reason: 'Items that `rewriteJson` reorders keep their spelling and their comments.',
    matches: (difference) =>
      isRewrite(difference, 'reverse') &&
      difference.call.path === 'untidy.json' &&
      textOf(difference).includes('9007199254740993 // long'),
  },
  {
    reason: 'A YAML key that starts with a no-break space is written in quotes, so that it can be read back.',
    examples: [{ method: 'writeYaml', path: 'new.txt', parameters: [{ '\xa0key': 1 }], tree: {} }],
    matches: ({ call, at }) => call.method === 'writeYaml' && call.parameters[0]?.['\xa0key'] === 1 && at[0] === 'tree',
  },
];
