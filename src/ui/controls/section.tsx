import type { ComponentChildren } from "preact";
import type { SettingsState } from "../state/settings.ts";
import { useValue } from "./hooks.ts";

type SectionProps = { settings: SettingsState; title: string; children: ComponentChildren };

/** A part of a panel that folds away. The settings store which sections are open. */
export function Section({ settings, title, children }: SectionProps) {
  const isOpen = useValue(settings.all$).sections.includes(title);
  const toggle = (section: HTMLDetailsElement) => {
    if (section.open === isOpen) return;
    if (section.open) requestAnimationFrame(() => section.scrollIntoView({ block: "nearest" }));
    const others = settings.value.sections.filter((each) => each !== title);
    settings.change({ sections: section.open ? [...others, title] : others });
  };
  return (
    <details class="section" open={isOpen} onToggle={({ currentTarget }) => toggle(currentTarget)}>
      <summary>{title}</summary>
      {isOpen && children}
    </details>
  );
}
