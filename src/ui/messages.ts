import { BehaviorSubject } from "rxjs";
import { messageOf } from "../input-error.ts";

export interface Message {
  readonly text: string;
  readonly isError: boolean;
}

const MOST_SHOWN = 3;

/** The lines at the foot of the plot. An error stays until it is dismissed. */
export class Messages {
  readonly shown$ = new BehaviorSubject<readonly Message[]>([]);

  readonly error = (error: unknown): void => {
    this.#show({ text: messageOf(error), isError: true });
  };

  dismiss(text: string): void {
    this.shown$.next(this.shown$.value.filter((message) => message.text !== text));
  }

  #show(message: Message): void {
    this.dismiss(message.text);
    this.shown$.next([...this.shown$.value, message].slice(-MOST_SHOWN));
  }
}
