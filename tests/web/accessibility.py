"""Checks a page with axe-core, which `make axe` installs."""

import sys
from pathlib import Path

from tests.support import needs

AXE = Path(sys.prefix, "axe/node_modules/axe-core/axe.min.js")

_RUN = """async () => {
  const options = { resultTypes: ["violations"], preload: false };
  const { violations } = await axe.run({ ...options, rules: { "target-size": { enabled: true } } });
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`));
}"""


def barriers(page):
    """What breaks WCAG 2.2 AA or axe's best practices in the page as it stands."""
    if not AXE.exists():
        needs.missing("axe-core is not installed: `make axe`")
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text("utf-8"))
    return page.evaluate(_RUN)
