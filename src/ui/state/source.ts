import { BehaviorSubject, combineLatest } from "rxjs";
import { needsFfmpeg } from "../../formats/audio/audio-file.ts";
import { deviceIdOf } from "../../formats/devices.ts";
import type { SourceChoice, Transport } from "../../live/audio-system.ts";
import type { Engine } from "../../live/engine.ts";
import { formatOfRole } from "../../live/input.ts";
import type { FileReference } from "../../live/services/file.ts";
import { byteSourceOf, referenceTo } from "./files.ts";
import { referenceToServed, uploadForDecoding } from "./host-client.ts";
import type { Messages } from "./messages.ts";
import type { SettingsState } from "./settings.ts";

/** Chooses the input, and remembers a microphone or a device for the next start. */
export class SourceState {
  readonly channelNames$ = new BehaviorSubject<readonly string[]>([]);
  readonly #engine: Engine;
  readonly #settings: SettingsState;
  readonly #messages: Messages;

  constructor(engine: Engine, settings: SettingsState, messages: Messages) {
    this.#engine = engine;
    this.#settings = settings;
    this.#messages = messages;
    engine.opened$.subscribe(({ input }) => this.channelNames$.next(formatOfRole(input).channelNames));
    combineLatest([engine.status$, settings.select(({ loop }) => loop)]).subscribe(([, loop]) => {
      if (this.transport) this.transport.loop = loop;
    });
  }

  /** The player of the open file. Undefined if no file is open. */
  get transport(): Transport | undefined {
    return this.#engine.running?.source.transport;
  }

  choose(choice: SourceChoice): void {
    if (choice.kind === "microphone") this.#settings.change({ microphone: choice.label, device: "" });
    if (choice.kind === "device" && deviceIdOf(choice.id)) this.#settings.change({ device: choice.id });
    this.#messages.attempt(() => this.#engine.choose(choice), "source");
  }

  openFile(file: File): void {
    const choice = this.playable(file).then((reference) => ({ kind: "file", file: reference }) as const);
    this.#messages.attempt(() => this.#engine.choose(choice), "source");
  }

  /** Returns a reference that the player can open. The host's ffmpeg converts a file that the page cannot decode. */
  async playable(file: File): Promise<FileReference> {
    if (!(await needsFfmpeg(byteSourceOf(file)))) return referenceTo(file);
    this.#messages.info(`Decoding ${file.name} with ffmpeg…`, { topic: "decoding", ms: 600_000 });
    const served = await uploadForDecoding(file).finally(() => this.#messages.dismiss("decoding"));
    for (const warning of served.warnings) this.#messages.info(warning);
    return referenceToServed(served);
  }
}
