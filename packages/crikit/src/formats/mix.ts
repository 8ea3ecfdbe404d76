import { isMix } from '@crikit/westwood';
import { mayBeMix } from '@crikit/westwood/internal';
import type { Format } from '../format.js';

export const mix: Format = {
  id: 'mix',
  label: 'Westwood MIX archive',
  extension: 'mix',
  kind: 'container',
  can: ['list', 'edit'],
  matches: (head, source) => mayBeMix(head) && isMix(source),
};
