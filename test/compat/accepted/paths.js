export const accepted = [
  {
    reason: 'A `/./` in a path changes nothing about it, so it does not keep the path from matching.',
    matches: ({ call, was, now }) => call.member === 'matches' && call.path.includes('/./') && !was && now === true,
  },
  {
    reason: 'In a POSIX path a backslash is part of a name, so `*` matches it.',
    matches: ({ release, call }) =>
      release === 'd4287a1' && call.member === 'matches' && call.flavour !== 'win32' && call.path.includes('\\'),
  },
];
