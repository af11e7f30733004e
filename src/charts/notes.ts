const NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const A4_HZ = 440;
const A4_SEMITONES_ABOVE_C0 = 57;

export interface Note {
  /** In scientific pitch notation, such as "A4". */
  readonly name: string;
  readonly cents: number;
}

/** Returns the nearest note of equal temperament, or undefined for a frequency below C0 (16.35 Hz). */
export function nearestNote(frequencyHz: number): Note | undefined {
  const semitones = 12 * Math.log2(frequencyHz / A4_HZ) + A4_SEMITONES_ABOVE_C0;
  const nearest = Math.round(semitones);
  if (!(nearest >= 0)) return undefined;
  return { name: `${NAMES[nearest % 12]}${Math.floor(nearest / 12)}`, cents: 100 * (semitones - nearest) };
}
