import type { App } from "../app.ts";
import { useValue } from "../hooks.ts";
import { AnalysisSection } from "./analysis-section.tsx";
import { Section } from "./controls.tsx";
import { DisplaySection } from "./display-section.tsx";

export function Sidebar({ app }: { app: App }) {
  if (!useValue(app.settings.all$).sidebar) return null;
  return (
    <section class="sidebar" aria-label="Controls">
      <Section title="Analysis" open>
        <AnalysisSection app={app} />
      </Section>
      <Section title="Display" open>
        <DisplaySection app={app} />
      </Section>
    </section>
  );
}
