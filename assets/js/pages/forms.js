// Dash wraps its checkboxes and radio buttons in a list box, which hides them from screen readers, and gives each
// dropdown a hidden tab stop. This undoes both.
import { all } from "../dom.js";

const ROLES = ".dash-checklist, .dash-radioitems, .dash-checklist-inline, .dash-radioitems-inline";

export function mendForms() {
  for (const form of all("#instance-dialog, .study-form")) {
    const mend = () => {
      for (const part of all(ROLES, form)) {
        part.removeAttribute("role");
        part.removeAttribute("aria-selected");
      }
      for (const stop of all(".dash-dropdown-focus-target", form)) stop.tabIndex = -1;
    };
    new MutationObserver(mend).observe(form, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
    mend();
  }
}
