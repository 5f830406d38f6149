import { countedDirectory, exceptedDirectory, excludedDirectory } from './shared.js';

export const accepted = [excludedDirectory, countedDirectory, exceptedDirectory];
