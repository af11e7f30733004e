/**
 * The Web Audio graph behind a source. The reference is the generator, or a file that plays beside a microphone.
 * While it sounds, it takes the source's place in the filter.
 *
 *     source ────┬──────────────────────────► capture ─► ring
 *                └─► mix ──┬─► convolver ─┬─►    ▲
 *     reference ───────────┤              └─► gain ─► limiter ─► speakers
 *                          └─────────────────────┘
 */

import { Observable, ReplaySubject } from "rxjs";
import { defaultChannelNames, stereoGains } from "../dsp/channels.ts";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { ConvolverCapacity } from "../filter/convolver/layout.ts";
import { maxLiveTaps } from "../filter/filter.ts";
import { RESAMPLING_EXTRA_TAPS } from "../filter/to-fir.ts";
import type { GeneratorOptions } from "../live/generator-control.ts";
import { type Input, ROLES } from "../live/input.ts";
import { allocateRing } from "../live/ring/ring.ts";
import { crashError, type Output } from "../live/system.ts";
import type { SourceOrigin } from "./sources/origin.ts";

export interface Graph extends Pick<Output, "convolver" | "hear" | "play"> {
  readonly input: Input;
}

/** How long the analysis may fall behind before samples are dropped. */
export const RING_SECONDS = 4;
const SPEAKERS = defaultChannelNames(2);
const FADE_SECONDS = 0.01;
/** One gain closes before the other opens, so that a microphone never reaches the speakers in between. */
const OPEN_AFTER_SECONDS = 0.1;
/** Any other length of block works too, at a higher cost. */
const DEFAULT_BLOCK = 128;

const crashes = new WeakMap<BaseAudioContext, ReplaySubject<ErrorEvent>>();

/** What any worklet of this context has thrown, even while the graph was being built. */
export function crashesOf(context: BaseAudioContext): ReplaySubject<ErrorEvent> {
  const crashes$ = crashes.get(context) ?? new ReplaySubject<ErrorEvent>(1);
  crashes.set(context, crashes$);
  return crashes$;
}

export async function addWorklet(
  context: BaseAudioContext,
  name: string,
  options: AudioWorkletNodeOptions,
): Promise<AudioWorkletNode> {
  await context.audioWorklet.addModule(`worklets/${name}.js`);
  const node = new AudioWorkletNode(context, name, options);
  // Chromium gives this event another name than the standard does, so only the property hears it everywhere.
  node.onprocessorerror = (event) => crashesOf(context).next(event);
  return node;
}

export function addGenerator(context: BaseAudioContext, processorOptions: GeneratorOptions): Promise<AudioWorkletNode> {
  return addWorklet(context, "generator", { numberOfInputs: 0, outputChannelCount: [1], processorOptions });
}

export async function buildGraph(
  { node, format, gate, playback }: Pick<SourceOrigin, "node" | "format" | "gate" | "playback">,
  generatorOptions: GeneratorOptions,
): Promise<Graph> {
  const { context } = node;
  const names = { input: format.channelNames, filtered: SPEAKERS, reference: ["Reference"] };
  const channels = ROLES.flatMap((role) => names[role].map((name) => ({ name, role })));
  const ring = allocateRing(channels.length, RING_SECONDS * context.sampleRate);
  const capture = await addWorklet(context, "capture", {
    numberOfInputs: ROLES.length,
    numberOfOutputs: 0,
    processorOptions: {
      ring,
      gate,
      channelCounts: ROLES.map((role) => names[role].length),
    },
  });
  const channelCount = Math.min(names.input.length, SPEAKERS.length);
  const stereo = {
    channelCount: SPEAKERS.length,
    channelCountMode: "explicit",
    outputChannelCount: [SPEAKERS.length],
  } satisfies AudioWorkletNodeOptions;
  const limiter = await addWorklet(context, "limiter", stereo);
  const generator = await addGenerator(context, generatorOptions);
  const maxTaps = maxLiveTaps(context.sampleRate) + RESAMPLING_EXTRA_TAPS;
  const capacity: ConvolverCapacity = {
    blockSize: DEFAULT_BLOCK,
    maxTaps,
    inputs: channelCount,
    outputs: SPEAKERS.length,
    responses: 4,
    slots: 2,
  };
  const convolver = await addWorklet(context, "convolver", { ...stereo, channelCount, processorOptions: capacity });
  const memory = await new Promise<ConvolverMemory>((resolve, reject) => {
    convolver.port.onmessage = ({ data }) => resolve(data);
    crashesOf(context).subscribe((cause) => reject(crashError(cause)));
  });

  const [intoFilter, speakers] = [context.createGain(), context.createGain()];
  const reference = Object.assign(context.createGain(), { channelCount: 1, channelCountMode: "explicit" });
  speakers.gain.value = 0;
  node.connect(capture, 0, 0);
  (names.input.length > channelCount ? mixedToStereo(node, names.input) : node).connect(intoFilter);
  intoFilter.connect(convolver).connect(capture, 0, 1);
  generator.connect(reference).connect(capture, 0, 2);
  playback?.connect(reference);
  reference.connect(convolver);
  convolver.connect(speakers).connect(limiter).connect(context.destination);

  const turn = ({ gain }: GainNode, on: boolean) => {
    gain.cancelScheduledValues(context.currentTime);
    if (context.state === "running")
      gain.setTargetAtTime(Number(on), context.currentTime + (on ? OPEN_AFTER_SECONDS : 0), FADE_SECONDS);
    else gain.value = Number(on);
  };
  return {
    input: { ring, sampleRate: context.sampleRate, channels, fullScale: format.fullScale },
    convolver: memory,
    play: (sound) =>
      new Observable((subscriber) => {
        const buffer = context.createBuffer(sound.length, sound[0].length, context.sampleRate);
        for (const [channel, samples] of sound.entries()) buffer.getChannelData(channel).set(samples);
        const player = Object.assign(context.createBufferSource(), { buffer, onended: () => subscriber.complete() });
        player.connect(limiter);
        player.start();
        return () => player.stop();
      }),
    hear(what) {
      turn(intoFilter, what !== "reference");
      turn(speakers, what !== "nothing");
    },
  };
}

function mixedToStereo(node: AudioNode, names: readonly string[]): AudioNode {
  const { context } = node;
  const [splitter, merger] = [context.createChannelSplitter(names.length), context.createChannelMerger(2)];
  node.connect(splitter);
  for (const [channel, name] of names.entries()) {
    for (const [side, value] of stereoGains(name, channel).entries()) {
      const gain = context.createGain();
      gain.gain.value = value;
      splitter.connect(gain, channel).connect(merger, 0, side);
    }
  }
  return merger;
}
