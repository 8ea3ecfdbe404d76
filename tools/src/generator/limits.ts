import type { Language } from './languages.js';

const WARNINGS = {
  absentIsZero: 'a number, text or list that is absent reads as zero or empty, so test its condition in the schema',
  absentSwitchIsZero: 'an absent number whose width varies reads as zero: use `integer` in cri_utf, not its parts',
  dropsUnlistedEnums: 'an enum gives null, or an error, for a number that it does not list',
  checksNothing: 'no magic number or limit is checked, so a damaged or foreign file gives wrong values and no error',
};

/** A way in which the compiler's target for a language reads differently from crikit, whatever the schema. */
export type Limit = keyof typeof WARNINGS;

/** The limits of each language. `check:runtimes` allows these differences, and no others. */
export const LIMITS: Partial<Record<Language, readonly Limit[]>> = {
  java: ['dropsUnlistedEnums'],
  csharp: ['absentSwitchIsZero'],
  go: ['absentIsZero'],
  rust: ['absentIsZero'],
  perl: ['checksNothing'],
  lua: ['dropsUnlistedEnums'],
  nim: ['checksNothing', 'absentIsZero', 'dropsUnlistedEnums'],
};

/** What someone who generates a language must be told. */
export const warningsFor = (language: Language): string[] =>
  (LIMITS[language] ?? []).map((limit) => `Warning: in ${language}, ${WARNINGS[limit]}.`);
