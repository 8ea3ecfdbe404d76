// VitePress checks only that Markdown links lead to pages. This checks the built site: anchors, downloads and menus too.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { workspacePath } from '../host/workspace.js';
import { filesAt } from './cache.js';

const SITE = process.argv.at(2) ?? workspacePath('docs/.vitepress/dist');
const ROOT = new URL(process.env.DOCS_BASE ?? '/', 'site://built');

const pages = new Map(
  filesAt(SITE).flatMap((file) => (file.endsWith('.html') ? [[file, readFileSync(file, 'utf8')] as const] : [])),
);
const anchors = new Map(
  [...pages].map(([file, html]) => [file, new Set(Array.from(html.matchAll(/\sid="([^"]*)"/g), ([, id]) => id))]),
);

function isDead(link: URL): boolean {
  if (link.protocol !== ROOT.protocol) return false;
  if (!link.pathname.startsWith(ROOT.pathname)) return true;
  const file = join(SITE, decodeURIComponent(link.pathname.replace(/\/$/, '/index.html').slice(ROOT.pathname.length)));
  return link.hash === '' ? !existsSync(file) : !anchors.get(file)?.has(decodeURIComponent(link.hash.slice(1)));
}

const problems = [...pages].flatMap(([file, html]) => {
  const page = relative(SITE, file).replaceAll('\\', '/');
  const links = new Set(
    Array.from(html.matchAll(/<(?:a|img|link|script)\b[^>]*?\s(?:href|src)="([^"]*)"/g), ([, link]) => link),
  );
  return [...links]
    .filter((link) => isDead(new URL(link, new URL(page, ROOT))))
    .map((link) => `${page}: dead link ${link}`);
});

// VitePress passes over an include whose file is missing.
for (const file of filesAt(workspacePath('docs')).filter(
  (path) => path.endsWith('.md') && !path.includes('node_modules'),
)) {
  for (const [, target] of readFileSync(file, 'utf8').matchAll(/^<!--\s*@include:\s*([^\s#{]+?)(?:[#{].*)?\s*-->/gm)) {
    if (!existsSync(join(file, '..', target)))
      problems.push(`${relative(workspacePath(), file)}: missing include ${target}`);
  }
}

for (const problem of problems) console.error(problem);
console.log(`links: ${pages.size} pages checked, ${problems.length} dead`);
if (problems.length > 0 || pages.size === 0) process.exitCode = 1;
