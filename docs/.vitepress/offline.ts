import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';

/** The network comes first, so that a new build is never hidden. The copy is for when that fails. */
const SCRIPT = `
addEventListener('install', (event) => event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(FILES)).then(() => skipWaiting())));
addEventListener('activate', (event) => event.waitUntil((async () => {
  for (const name of await caches.keys()) if (name !== CACHE && name.startsWith(registration.scope)) await caches.delete(name);
  await clients.claim();
})()));
addEventListener('fetch', (event) => {
  const path = event.request.url.replace(/[?#].*/, '');
  if (!path.startsWith(registration.scope)) return;
  event.respondWith(fetch(event.request).catch(async (error) => {
    for (const url of [path, path + '.html', path + 'index.html']) {
      const copy = await caches.match(url, { cacheName: CACHE, ignoreVary: true });
      // A host may have redirected a page to its name without .html, and a browser refuses such an answer.
      if (copy) return new Response(copy.body, copy);
    }
    throw error;
  }));
});
`;

/** Writes the service worker that keeps a built site, but for its downloads and the pages that its scripts can draw. */
export function writeOfflineWorker(folder: string): void {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => statSync(join(folder, name)).isFile() && !/^(?:downloads|api)\/|^404/.test(name))
    .sort();
  const hash = files.reduce((sum, name) => sum.update(readFileSync(join(folder, name))), createHash('sha256'));
  const constants = `const CACHE = registration.scope + '${hash.digest('hex').slice(0, 16)}';\nconst FILES = ${JSON.stringify(files)};`;
  writeFileSync(join(folder, 'offline.js'), constants + SCRIPT);
}
