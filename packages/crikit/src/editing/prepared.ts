import type { ByteSource } from '@crikit/core';
import type { EncodeOptions } from '../encoding/settings.js';

/** The options of {@link replace}. */
export interface ReplaceOptions extends Omit<EncodeOptions, 'format' | 'like' | 'keyPool'> {
  /** Stores the new file as it is, even if the entry is audio and the file is of another format. */
  raw?: boolean;
}

/** What became of a new file. */
export type Prepared = { action: 'unchanged' } | { action: 'stored' | 'encoded'; source: ByteSource };
