export const accepted = [
  {
    reason: 'In a POSIX path a backslash is part of a name, so `*` matches it.',
    matches: ({ release, call }) =>
      release === 'd4287a1' && call.member === 'matches' && call.flavour !== 'win32' && call.path.includes('\\'),
  },
];
