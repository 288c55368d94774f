// What viewer.py answers at /pins, as far as the page reads it.

export interface Bit {
  value: number;
  high_ns: number;
  low_ns: number;
  /** The least and the most that the datasheet allows, for the high and then the low. */
  windows_ns: [number, number][];
}

export interface Chain {
  pin: number;
  part: string;
  package: string;
  bits: number;
  pixels: number[][];
  frames: number;
  frame_rate: number;
  current_ma: number;
  violations: string[];
  shape: { length: number; width: number; leds: (number | null)[] } | null;
  /** Each channel at full duty, as linear sRGB. */
  look: number[][];
  zoom: Bit[];
}

export interface Overview {
  chip: string;
  chains: Chain[];
  links: Record<string, string>;
}
