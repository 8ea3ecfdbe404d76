import { defineConfig } from 'vitepress';
import { writeOfflineWorker } from './offline.js';
import { sidebar } from './sidebar.js';

const base = process.env['DOCS_BASE'] ?? '/';

export default defineConfig({
  title: 'crikit',
  description: 'Decode, encode and repack the audio and video formats of CRI Middleware',
  base,
  head: [['link', { rel: 'icon', href: `${base}icon.svg` }]],
  // These are included by other pages, and are not pages themselves.
  srcExclude: ['figures/**'],
  buildEnd: ({ outDir }) => writeOfflineWorker(outDir),
  vite: {
    worker: { format: 'es' },
    // The dev server would otherwise meet these only once the playground's worker needs them, and reload the page.
    optimizeDeps: {
      include: [
        'fflate',
        '@cycjimmy/jsmpeg-player',
        'mpg123-decoder',
        '@wasm-audio-decoders/flac',
        '@wasm-audio-decoders/ogg-vorbis',
        'opus-decoder',
        'fft.js',
        '@alexanderolsen/libsamplerate-js',
        '@noble/hashes/legacy',
      ],
    },
  },
  themeConfig: {
    logo: '/icon.svg',
    nav: [
      { text: 'Guides', link: '/guides/hear-a-games-audio', activeMatch: '^/guides/' },
      { text: 'Formats', link: '/formats/', activeMatch: '^/formats/' },
      { text: 'Command line', link: '/cli' },
      { text: 'API', link: '/api/', activeMatch: '^/api/' },
      { text: 'Playground', link: '/playground' },
    ],
    sidebar,
    outline: [2, 3],
    search: {
      provider: 'local',
      options: {
        miniSearch: {
          searchOptions: {
            // Generated pages repeat every term many times, and would bury the guide that a reader wants.
            boostDocument: (id: string) =>
              id.includes('/guides/') ? 6 : id.includes('/api/') ? 0.1 : id.includes('/formats/') ? 0.4 : 1,
          },
        },
      },
    },
  },
});
