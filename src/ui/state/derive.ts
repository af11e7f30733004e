import { BehaviorSubject, distinctUntilChanged, type Observable } from "rxjs";

/** Returns a subject that always holds the latest of these values. `values$` must emit as soon as it is subscribed to. */
export function derive<Value>(
  values$: Observable<Value>,
  isSame?: (a: Value, b: Value) => boolean,
): BehaviorSubject<Value> {
  const subject = new BehaviorSubject(undefined as Value);
  values$.pipe(distinctUntilChanged(isSame)).subscribe(subject);
  return subject;
}
