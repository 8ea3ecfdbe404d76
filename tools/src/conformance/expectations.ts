/** One entry of a corpus's `expected.json`. Every field but `file` is optional, and each that is present is checked. */
export interface Expectation {
  file: string;
  key?: string;
  subkey?: number;
  channels?: number;
  sampleRate?: number;
  sampleCount?: number;
  loop?: { start: number; end: number } | null;
  pcmSha256?: string;
  extraSamples?: number;
  excerpt?: { file: string; start: number; tolerance: number };
  source?: string;
  snr?: number;
  truncated?: boolean;
  entrySha256?: (string | null)[];
  streamSha256?: Record<string, string>;
  entries?: { id: number; path: string | null; sha256: string }[];
  damaged?: string;
  unpacked?: string;
  waveforms?: {
    name?: string;
    channels: number;
    sampleRate: number;
    sampleCount: number;
    loop?: Expectation['loop'];
  }[];
}
