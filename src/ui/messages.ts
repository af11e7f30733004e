import { BehaviorSubject } from "rxjs";
import { messageOf } from "../input-error.ts";

export interface Message {
  readonly text: string;
  readonly isError: boolean;
  readonly action?: { readonly label: string; run(): void };
}

const MOST_SHOWN = 3;
const SHOWN_MS = 12_000;

/** The lines at the foot of the plot. An error stays until it is dismissed. */
export class Messages {
  readonly shown$ = new BehaviorSubject<readonly Message[]>([]);

  readonly error = (error: unknown): void => {
    this.#show({ text: messageOf(error), isError: true });
  };

  say(text: string, action?: Message["action"]): void {
    const message = { text, isError: false, action };
    this.#show(message);
    setTimeout(() => this.shown$.value.includes(message) && this.dismiss(text), SHOWN_MS);
  }

  dismiss(text: string): void {
    this.shown$.next(this.shown$.value.filter((message) => message.text !== text));
  }

  #show(message: Message): void {
    this.dismiss(message.text);
    this.shown$.next([...this.shown$.value, message].slice(-MOST_SHOWN));
  }
}
