"""axe's serious and critical findings on a page."""

from axe_playwright_python.base import AXE_SCRIPT

# A finding has the impact of its rule, so the lesser rules are not run.
_RUN = """async () => {
    const lesser = axe._audit.rules.filter(rule => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(lesser.map(rule => [rule.id, {enabled: false}]));
    const {violations} = await axe.run({rules, resultTypes: ["violations"], selectors: false});
    return violations.map(found => [found.id, found.nodes.slice(0, 3).map(node => node.html)]);
}"""


def faults_on(page):
    page.evaluate(AXE_SCRIPT)
    return [f"axe on {page.url}: {rule} at {where}" for rule, where in page.evaluate(_RUN)]
