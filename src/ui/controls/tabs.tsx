import type { Choices } from "./controls.tsx";

const TAB_STEPS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

/** A row of tabs. The left and right arrow keys cycle through them. */
export function Tabs<Name extends string>(props: {
  label: string;
  value: Name;
  choices: Choices<Name>;
  onChange(name: Name): void;
}) {
  const { label, value, choices, onChange } = props;
  return (
    <div role="tablist" aria-label={label}>
      {choices.map(([name, text], index) => (
        <button
          key={name}
          id={`tab-${name}`}
          type="button"
          role="tab"
          aria-selected={name === value}
          onClick={({ detail, currentTarget }) => {
            if (detail > 0) currentTarget.blur();
            onChange(name);
          }}
          onKeyDown={(event) => {
            const step = TAB_STEPS[event.key];
            if (step === undefined) return;
            event.stopPropagation();
            const [next] = choices[(index + step + choices.length) % choices.length];
            document.getElementById(`tab-${next}`)?.focus();
            onChange(next);
          }}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
