// Writes the parts of the website that come from the schemas and the source. VitePress runs afterwards.
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { writeApiReference } from './api-reference.js';
import { cliFragments } from './cli-reference.js';
import { parserDownloadTable, writeDownloads } from './downloads.js';
import { formatFragments } from './format-pages.js';
import { hexExamples } from './hex-examples.js';

writeFiles(workspacePath('docs/.vitepress/generated'), {
  ...formatFragments(),
  ...(await hexExamples()),
  ...cliFragments(),
  'parser-downloads.md': parserDownloadTable(),
});
await writeDownloads();
await writeApiReference();
