import { createReadStream, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, resolve, sep } from 'node:path';

const CONTENT_TYPES: Partial<Record<string, string>> = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

export interface Site {
  /** The address of its front page, with the sub-path. */
  url: string;
  close: () => void;
}

/** The sub-path that a site was built for, as its script's address shows. */
function baseOf(folder: string): string {
  const base = /<script type="module" src="([^"]*\/)assets\//.exec(readFileSync(join(folder, 'index.html'), 'utf8'));
  if (!base) throw new Error(`${folder} is not a built site`);
  return base[1];
}

/** Serves a built site as a static host would, under its sub-path and nowhere else. */
export async function serveSite(folder: string): Promise<Site> {
  const [root, base] = [resolve(folder), baseOf(folder)];
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    const wanted = join(root, pathname.slice(base.length));
    const file = [wanted, `${wanted}.html`, join(wanted, 'index.html')].find(
      (path) => path.startsWith(root + sep) && statSync(path, { throwIfNoEntry: false })?.isFile(),
    );
    if (!file || !pathname.startsWith(base)) return void response.writeHead(404).end();
    response.writeHead(200, { 'content-type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream' });
    createReadStream(file).pipe(response);
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Serves the site from its sources, as `npm run docs:dev` does once it has generated the reference. */
export async function serveSources(folder: string): Promise<Site> {
  const server = await (await import('vitepress')).createServer(folder, { host: '127.0.0.1', port: 0 });
  await server.listen();
  return { url: server.resolvedUrls?.local[0] ?? '', close: () => void server.close() };
}
