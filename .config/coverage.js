// For `npm run coverage`. It reads V8's own counts from every process and thread, and maps them back to the source.
export default {
  outputDir: 'coverage',
  reports: ['console-details', 'v8'],
  entryFilter: ({ url }) => url.includes('/dist/') && !/node_modules|vendor/.test(url),
  sourceFilter: (path) => path.startsWith('src/'),
};
