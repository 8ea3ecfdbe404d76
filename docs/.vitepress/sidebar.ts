import { readFileSync } from 'node:fs';
import type { DefaultTheme } from 'vitepress';

type Item = DefaultTheme.SidebarItem;

const group = (text: string, pages: Record<string, string>): Item => ({
  text,
  items: Object.entries(pages).map(([link, title]) => ({ text: title, link })),
});

const manual = [
  group('Guides', {
    '/guides/use-the-playground': 'Use the playground',
    '/guides/hear-a-games-audio': "Hear a game's audio",
    '/guides/replace-a-track': 'Replace sounds',
    '/guides/make-a-seamless-loop': 'Make a seamless loop',
    '/guides/match-the-volume': 'Match the volume',
    '/guides/translate-a-game': 'Translate a whole game',
    '/guides/dub-a-cutscene': 'Dub and subtitle a cutscene',
    '/guides/put-files-on-a-disc': 'Put files back on a disc',
    '/guides/deal-with-encryption': 'Deal with encryption',
    '/guides/my-game-crashes': 'My game crashes or is silent',
    '/guides/on-windows': 'On Windows',
  }),
  group('For tool authors', {
    '/guides/use-a-package': 'Use a package',
    '/guides/generate-a-parser': 'Generate a parser',
  }),
  group('Formats', {
    '/formats/': 'Overview and downloads',
    '/formats/player': "What CRI's player needs",
    '/formats/adx': 'ADX and SFA',
    '/formats/ahx': 'AHX',
    '/formats/aix': 'AIX',
    '/formats/afs': 'AFS',
    '/formats/sofdec': 'Sofdec (SFD)',
    '/formats/usm': 'USM',
    '/formats/mpeg': 'MPEG streams and AC-3',
    '/formats/hca': 'HCA',
    '/formats/utf': '@UTF tables',
    '/formats/acb': 'ACB and AWB',
    '/formats/cpk': 'CPK and CRILAYLA',
    '/formats/csb': 'CSB, AAX and ACX',
    '/formats/discs': 'Disc images',
    '/formats/ima': 'IMA ADPCM and WAV',
    '/formats/common-audio': 'FLAC, MP3, Ogg and AIFF',
    '/formats/westwood': 'Westwood AUD and MIX',
  }),
  group('Reference', {
    '/cli': 'Command line',
    '/manifest': 'crikit.json',
    '/packages': 'Packages',
    '/api/': 'API reference',
    '/support': 'Support table',
    '/limits': 'Limits',
  }),
  group('Project', {
    '/architecture': 'Architecture',
    '/benchmarks': 'Benchmarks',
    '/development': 'Development',
  }),
];

/** Written with the API pages, by tools/src/site/generate.ts. */
const apiPages = JSON.parse(readFileSync(new URL('../api/sidebar.json', import.meta.url), 'utf8')) as Item[];
const PARSERS = '@crikit/parsers/';
const isParser = ({ text = '' }: Item): boolean => text.startsWith(PARSERS);

export const sidebar: DefaultTheme.Sidebar = {
  '/': manual,
  '/api/': [
    { text: 'API reference', link: '/api/', items: apiPages.filter((page) => !isParser(page)) },
    {
      text: '@crikit/parsers',
      collapsed: true,
      items: apiPages.filter(isParser).map((page) => ({ ...page, text: page.text?.slice(PARSERS.length) })),
    },
  ],
};
