import { CrikitError, type ReportOptions } from '@crikit/core';
import type { TreeNode } from './node.js';

/** An error that says which node it is about, unless that is the root or the error names a file already. */
export function about({ path }: TreeNode, error: CrikitError): CrikitError {
  if (path === '' || error.code === 'io') return error;
  return new CrikitError(error.code, `${path}: ${error.summary}`, { hint: error.advice ?? error.hint, cause: error });
}

/** Options whose messages say which node they are about. */
export function reportAbout(node: TreeNode, { onWarning, onNote }: ReportOptions): ReportOptions {
  return {
    onWarning: (warning) => onWarning?.(about(node, warning)),
    onNote: (note, hint) => onNote?.(node.path ? `${node.path}: ${note}` : note, hint),
  };
}
