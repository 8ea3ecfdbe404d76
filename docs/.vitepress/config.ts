import { defineConfig } from 'vitepress';

export default defineConfig({
  title: 'crikit',
  description: 'Decode, encode and repack the audio and video formats of CRI Middleware',
  base: process.env['DOCS_BASE'] ?? '/',
  srcExclude: ['figures/**'],
  vite: { worker: { format: 'es' } },
  themeConfig: {
    nav: [{ text: 'Playground', link: '/playground' }],
    search: { provider: 'local' },
  },
});
